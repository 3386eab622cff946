from dataclasses import replace
from itertools import product

import pytest

from glucopi.finding import describe_progress, visit_cautions
from tests.builders import at, days, moments, scored
from tests.finding.test_panel import INSULIN, finding


def headline(before, after):
    return describe_progress(finding(**before), finding(**after), "mmol/L").headline


def test_lasting_lows_come_before_an_improvement():
    lows = {"low": 23, **INSULIN}
    assert headline({"delay": 1, **lows}, lows) == (
        "Glucose is still low 23% of the time (23% before). "
        "Recovery is faster, with no clear change in control strength."
    )


def test_new_highs_lead_and_a_flag_that_has_gone_comes_last():
    assert headline({"low": 10, **INSULIN}, {"high": 30}) == (
        "Glucose is now high 30% of the time (0% before). "
        "No clear change in control strength or recovery delay. "
        "Time low is no longer flagged: 0%, from 10%."
    )


@pytest.mark.parametrize(("delay", "strength"), [*product((-1, 0, 1), (50, 100, 200))])
def test_a_headline_speaks_of_all_three_lines_and_only_a_worsening_is_an_alert(delay, strength):
    progress = describe_progress(finding(), finding(delay, strength), "mmol/L")
    said = progress.headline.lower()
    assert all(line in said for line in ("control", "recovery", "mean glucose"))
    directions = [word in said for word in ("faster", "slower", "weaker", "stronger")]
    assert directions == [delay < 0, delay > 0, strength < 100, strength > 100]
    assert (progress.mark == "alert") == (delay > 0 or strength < 100)


def test_with_too_few_peaks_the_glucose_is_still_compared():
    assert headline({"peaks": 0}, {"high": 30}).startswith("Glucose is now high")
    assert "Too few peaks to compare" in headline({"peaks": 3}, {})


def test_a_difference_is_that_of_the_values_beside_it():
    def visit(mean, delay, strength):
        one = finding(delay, strength)
        one.period.recording.values[:] = mean / 18.016
        return one

    rows = describe_progress(visit(203.6, 0.104, 99.6), visit(196.4, 0.206, 101.4), "mg/dL").figures
    assert rows[1][1:4] == ("204", "196", "−8")
    assert rows[3].change == "0.0"
    assert [row.change.split(" (")[0] for row in rows[-2:]] == [
        *("No clear change: +1", "No clear change: +0.11")
    ]


def test_each_kind_of_caution_is_said_once_whatever_its_figures():
    def visit(number, doses):
        period = scored(*[0] * 15)
        readings = replace(period.recording, insulin=moments(*map(at, range(doses))))
        return replace(period, recording=readings, window=days(20 * number, 20 * number + 4))

    (both,) = visit_cautions([visit(0, 1), visit(1, 2)])
    assert both.startswith("Both visits: Insulin was logged, so")
    (many,) = visit_cautions([visit(number, number) for number in range(14)])
    assert many.startswith("Visits 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 and 3 more: Insulin")
