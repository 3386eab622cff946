from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from glucopi.finding.region import alternative_choices, estimate_region
from glucopi.finding.words.cautions import peak_cautions
from tests.builders import example_analysis
from tests.finding.test_suggest import of_widths


def with_candidates(candidates):
    return replace(example_analysis().period, candidates=tuple(candidates))


def test_there_are_200_different_choices_of_three_to_five_that_need_no_caution():
    candidates = example_analysis().candidates
    choices = alternative_choices(candidates)
    assert len(set(choices)) == 200
    assert Counter(len(set(choice)) for choice in choices) == {3: 67, 4: 67, 5: 66}
    assert {one for choice in choices for one in choice} == set(candidates)
    assert not any(list(peak_cautions(choice)) for choice in choices)


def test_the_seed_decides_the_choices():
    candidates = example_analysis().candidates
    assert alternative_choices(candidates, 1) == alternative_choices(candidates, 1)
    assert alternative_choices(candidates, 1) != alternative_choices(candidates, 2)


@pytest.mark.parametrize(("count", "choices"), [(0, 0), (2, 0), (3, 1), (5, 16), (8, 182)])
def test_few_candidates_give_every_choice_once(count, choices):
    assert len(alternative_choices(of_widths(*[8] * count))) == choices


def test_the_region_holds_nine_choices_in_ten_and_lies_around_the_suggested_point():
    analysis = example_analysis()
    region = estimate_region(analysis.period)
    assert len(np.unique(region.points, axis=0)) == 200
    assert region.ellipse.holds(region.points).mean() == pytest.approx(0.9)
    assert region.ellipse.reach(analysis.fit.point) < 0.5


@pytest.mark.parametrize(("count", "has_region"), [(0, False), (7, False), (8, True)])
def test_a_region_needs_eight_candidates(count, has_region):
    region = estimate_region(with_candidates(example_analysis().candidates[:count]))
    assert (region.ellipse is not None) == has_region
    assert region.points.shape[1] == 2


def test_candidates_too_unlike_in_width_to_give_30_choices_give_no_region():
    candidates = of_widths(4, 4, 4, 4, 9, 9, 9, 9)
    assert len(alternative_choices(candidates)) == 10
    assert estimate_region(with_candidates(candidates)).ellipse is None
