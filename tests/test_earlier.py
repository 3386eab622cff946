"""The verdicts that release 0.1 gave."""

from dataclasses import replace

import pytest

from glucopi.earlier import place_as_earlier
from glucopi.finding import Finding, finding_cautions
from tests.builders import region_of, ring, ring_reference, scored
from tests.finding.test_placement import CENTRE, SLOW

FINDING = Finding(replace(scored(0), fits=()), ring_reference())


def placed(inside, outside, point=CENTRE):
    points = [*ring(CENTRE, 0.01, inside or 1)[:inside], *ring(SLOW, 0.01, outside or 1)[:outside]]
    return place_as_earlier(FINDING, point, region_of(points))


@pytest.mark.parametrize(
    ("inside", "verdict", "basis"),
    [
        (199, "inside", "99% of peak choices fall inside"),
        (160, "inside", "80% of peak choices fall inside"),
        (159, "too close to call", "79% of peak choices fall inside"),
        (41, "too close to call", "79% of peak choices fall outside"),
        (40, "outside", "80% of peak choices fall outside"),
    ],
)
def test_a_side_is_named_when_four_in_five_choices_agree(inside, verdict, basis):
    placement = placed(inside, 200 - inside)
    assert placement.verdict == verdict
    assert placement.sentence.endswith(f"By the earlier method: {basis}.")
    assert placement.inside_percent == inside / 2
    assert placement.agreement_percent == max(inside, 200 - inside) / 2


def test_the_verdict_rests_on_the_region_and_not_on_the_point():
    placement = placed(0, 200, point=CENTRE)
    assert (placement.point_inside, placement.direction) == (True, "slower recovery")


def test_with_too_few_peaks_no_side_is_named():
    placement = placed(0, 0, point=SLOW)
    assert (placement.verdict, placement.direction) == ("too few peaks", None)


@pytest.mark.parametrize(
    ("point", "verdict", "direction"),
    [
        ((0.49, 0.2), "inside", None),
        ((0.51, 0.2), "outside", "faster recovery"),
        ((0.3, 0.5), "outside", "slower recovery"),
        ((0.0, 0.2), "outside", "slower recovery"),
        ((0.6, 0.5), "outside", None),
    ],
)
def test_without_a_region_the_point_decides(point, verdict, direction):
    placement = place_as_earlier(FINDING, point, None)
    assert (placement.verdict, placement.direction) == (verdict, direction)
    assert placement.agreement_percent is None


def test_a_reference_of_ones_own_is_named_but_its_limit_is_no_concern():
    assert finding_cautions(FINDING)[-1].startswith("Compared with 20 healthy people of the ring")
