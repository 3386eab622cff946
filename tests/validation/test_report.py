"""If the shipped figures are stale, run `python -m validation ../shared`."""

import json
import re
from dataclasses import replace

import pytest

from glucopi import GlucopiError
from glucopi.cohort.intake import Cut, Subject
from glucopi.cohort.present import Section
from glucopi.reference import builtin_reference
from tests.builders import meal_days, ring_reference
from tests.shared_data import SHARED, needs_shared
from validation.measure import measure_recording, measure_studies
from validation.report import FIGURES, PAGE, build_report, fingerprint, markdown, require_current

NUMBER = re.compile(r"[+−]?\d+(?:\.\d+)?")


def shipped():
    return json.loads(FIGURES.read_bytes())


def test_the_figures_are_those_of_the_shipped_reference():
    assert shipped()["reference"] == fingerprint(builtin_reference())
    assert shipped()["reference"] != fingerprint(ring_reference())


def test_the_app_and_the_docs_show_the_same_figures():
    assert shipped()["sections"]
    for section in shipped()["sections"]:
        assert markdown(Section(**section)) in PAGE.read_text(encoding="utf-8")


def test_halves_and_first_days_divide_the_peaks_of_the_window():
    worn = measure_recording(meal_days(0, 7), Cut())
    assert [half.measured.score.peaks for half in worn.halves] == [12, 12]
    assert [half.daily.shape for half in worn.halves] == [(4, 2), (4, 2)]
    assert {days: one.score.peaks for days, one in worn.first_days.items()} == {2: 6, 4: 12, 7: 21}


def test_a_reference_that_the_recordings_do_not_give_is_refused():
    worn = replace(
        measure_recording(meal_days(0, 1), Cut()), subject=Subject("a.csv", "H0", "trial")
    )
    reference = ring_reference()
    person = replace(reference.people[0], delay_point=worn.whole.score.point)
    require_current(replace(reference, people=(person,)), [worn])
    with pytest.raises(GlucopiError, match="point for H0"):
        require_current(reference, [worn])


@needs_shared
@pytest.mark.slow
def test_the_recordings_give_the_shipped_page():
    new, old = build_report(measure_studies(SHARED)).markdown, PAGE.read_text(encoding="utf-8")
    assert NUMBER.sub("#", new) == NUMBER.sub("#", old)
    for pair in zip(NUMBER.findall(new), NUMBER.findall(old), strict=True):
        computed, printed = (float(text.replace("−", "-")) for text in pair)
        # Another machine's rounding can move a last digit or a borderline person.
        assert computed == pytest.approx(printed, abs=0.011 if "." in pair[1] else 1)
