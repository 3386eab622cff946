from types import SimpleNamespace as Thing

import pytest

from glucopi.web.components import tables

COLUMNS = [tables.text_column("Name", "name"), tables.number_column("Size", "size", ".0f")]
ROWS = [Thing(name="b", size=10), Thing(name="C", size=None), Thing(name="a", size=9)]


def names_in(order, rows=ROWS):
    scroller, _ = tables.sortable_table("things", COLUMNS, rows, "order", order)
    return [row.children[0].children for row in scroller.children.children[1].children]


def test_text_sorts_without_regard_to_case_and_numbers_as_numbers():
    assert names_in({"key": "name"}) == ["a", "b", "C"]
    assert names_in({"key": "size"}) == ["a", "b", "C"]


def test_missing_values_stay_last_in_both_directions():
    assert names_in({"key": "size", "descending": True}) == ["b", "a", "C"]


@pytest.mark.parametrize("order", [None, "name", {"key": ["x"]}, {"first": -1}, {"first": 10**9}])
def test_an_order_that_makes_no_sense_leaves_the_rows_as_they_are(order):
    assert names_in(order) == ["b", "C", "a"]


def test_a_long_table_is_shown_a_page_at_a_time():
    rows = [Thing(name=str(number), size=None) for number in range(14)]
    assert names_in({"first": 12}, rows) == ["12", "13"]
