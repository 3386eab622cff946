import os
import warnings

import pytest

import glucopi
from glucopi.web.faults import WorkerError
from glucopi.web.workers import Lane
from tests.readers.files import NAME
from tests.web.samples import AMBIGUOUS


@pytest.fixture
def lane(capfd):
    """A lane whose workers inherit the captured standard error."""
    lane = Lane(niceness=0)
    yield lane
    lane._started().shutdown()


def test_a_worker_passes_on_our_errors_and_keeps_all_other_words_to_itself(lane, capfd):
    with pytest.raises(glucopi.AmbiguousFileError) as question:
        lane.run(glucopi.read, AMBIGUOUS)
    assert question.value.choices
    lane.run(warnings.warn, NAME)
    with pytest.raises(WorkerError):
        lane.run(float, NAME)
    log = capfd.readouterr().err
    assert "Unexpected ValueError" in log
    assert NAME not in log


def test_a_call_that_kills_its_worker_gets_words_and_the_next_call_works(lane):
    with pytest.raises(glucopi.GlucopiError, match="interrupted"):
        lane.run(os._exit, 1)
    assert lane.run(abs, -2) == 2
