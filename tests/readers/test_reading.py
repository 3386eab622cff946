import doctest

from glucopi.readers import reading


def test_the_examples_in_the_docstrings_are_true():
    results = doctest.testmod(reading)
    assert results.attempted
    assert not results.failed
