from dataclasses import replace

import pytest

from glucopi.followup import MOVE_WORDS, judge_move
from tests.builders import hill_analysis, region_of, ring


def visit(point, radius=0.1, picked=None):
    analysis = hill_analysis()

    def fit_at(p, i):
        return replace(analysis.fit, p_indicator=p, i_indicator=i)

    return replace(
        analysis,
        fit=fit_at(*picked or point),
        suggested_fit=fit_at(*point),
        region=region_of(ring(point, radius)),
    )


@pytest.mark.parametrize(("distance", "move"), [(0, "within"), (0.19, "within"), (0.21, "larger")])
def test_a_move_is_judged_against_the_scatter_of_both_visits(distance, move):
    # Two circles of radius 0.1 give differences of up to 0.2, and 90% of them are within 0.198.
    earlier, later = visit((0.3, 0.2)), visit((0.3, 0.2 + distance))
    assert judge_move(earlier, later) == judge_move(later, earlier) == move


def test_the_same_move_is_larger_when_the_visits_are_surer():
    assert judge_move(visit((0.3, 0.2), 0.02), visit((0.3, 0.3), 0.02)) == "larger"


def test_picking_by_hand_cannot_create_a_move():
    assert judge_move(visit((0.3, 0.2)), visit((0.3, 0.2), picked=(-0.5, 1.0))) == "within"


@pytest.mark.parametrize(
    "lack", [{"region": None}, {"region": region_of([])}, {"suggested_fit": None}]
)
def test_a_visit_without_a_region_cannot_be_judged(lack):
    move = judge_move(visit((0.3, 0.2)), replace(visit((0.9, 0.9)), **lack))
    assert MOVE_WORDS[move] == "Too few peaks to tell"
