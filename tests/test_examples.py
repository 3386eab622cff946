import numpy as np
import pytest

import glucopi
from glucopi.examples import EXAMPLES
from tests.builders import example_analysis


def test_an_example_depends_on_its_seed_alone():
    assert glucopi.example_export("typical") == glucopi.example_export("typical")
    assert glucopi.example_export("typical", 7) != glucopi.example_export("typical", 8)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_read_as_a_libre_export_and_known_to_be_simulated(name):
    analysis = example_analysis(name)
    assert (analysis.recording.format, analysis.recording.simulated) == ("libreview", True)
    assert "simulated" in analysis.cautions[0]
    assert "simulated" in repr(analysis)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_has_a_fortnight_with_meals_and_one_gap(name):
    analysis = example_analysis(name)
    assert analysis.metrics.enough_data
    assert len(analysis.period.segments) == 2
    assert len(analysis.recording.meals) > 28
    assert len(analysis.candidates) > 14


@pytest.mark.parametrize("name", EXAMPLES)
def test_nights_are_lower_than_days(name):
    profile = example_analysis(name).daily_profile
    night, lunch = np.interp([240, 810], profile.minute_of_day, profile.percentiles_mmol_l[2])
    assert lunch - night > 1


def test_the_slow_example_lies_toward_slower_recovery_from_the_typical_one():
    typical, slow = example_analysis("typical").fit, example_analysis("slow-recovery").fit
    assert slow.p_indicator < typical.p_indicator
    assert slow.i_indicator > typical.i_indicator


def test_the_typical_example_is_near_the_healthy_median_on_both_lines():
    analysis = example_analysis("typical")
    median = np.median(analysis.reference.healthy_scores)
    assert analysis.delay.score == pytest.approx(median, abs=0.05)
    assert analysis.strength.percent == pytest.approx(100, abs=5)
    assert (analysis.metrics.flags, analysis.panel().mark) == ((), "tick")
