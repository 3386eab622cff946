"""The Glucose page: its first screen, its days and its lists."""

from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

import glucopi
from glucopi import saved
from glucopi.trace import Doses
from tests.builders import at, day, meal_days, moments


def open_days(app, length=14):
    """Open days that are low each night, lowest on the third, and have insulin on the first."""
    readings = meal_days(0, length - 1)
    by_day = readings.values.reshape(length, 96)
    by_day[:, 8:16], by_day[2, 9:15] = 3.5, 2.5
    times = moments(at(31), at(88))
    doses = Doses(times, np.array(["rapid", "long"]), np.array([4.0, 21.0]))
    logged = replace(readings, insulin=times, insulin_doses=doses)
    analysis = glucopi.analyze(logged, start=day(0), region=False)
    app.upload(("saved.json", saved.to_bytes(analysis)))
    app.finding()
    app.go("Glucose")
    return app.page.locator("#day-heading")


def test_the_first_screen_has_the_lows_their_hours_and_the_missed_goal(app):
    open_days(app)
    summary = app.page.locator("#glucose-summary")
    expect(summary).to_contain_text("Often low from 02:00 to 04:00, on 14 of 14 nights.")
    expect(summary).to_contain_text("14 lows under 3.9 mmol/L, 1 very low")
    expect(summary.locator(".missed.alarm")).to_contain_text(["All below"])
    expect(summary).to_be_in_viewport(ratio=1)


def test_the_worst_day_opens_first_and_a_click_or_a_key_opens_another(app):
    heading = open_days(app)
    expect(heading).to_contain_text("Wednesday 5 March")
    app.page.locator(".day-cell").first.click()
    expect(heading).to_contain_text("4 U rapid insulin, 21 U long insulin")
    expect(app.page.locator(".days-card")).to_contain_text("A pump's basal rate is not in them")
    expect(app.button("Day before")).to_be_disabled()
    for key, name in (("ArrowRight", "Tuesday 4 March"), ("ArrowDown", "Tuesday 11 March")):
        app.page.keyboard.press(key)
        expect(heading).to_contain_text(name)
    app.wait_for_chart("one-day", "chart.layout.xaxis.range[0].startsWith('2025-03-11')")


@pytest.mark.parametrize("width", [1366, 390])
def test_92_days_are_one_stop_for_the_keyboard_and_leave_the_open_day_in_view(app, width):
    app.page.set_viewport_size({"width": width, "height": 768})
    heading = open_days(app, 92)
    expect(app.page.locator(".day-cell")).to_have_count(92)
    expect(app.page.locator(".day-cell[tabindex='0']")).to_have_count(1)
    app.page.locator(".day-cell").last.click()
    expect(heading).to_contain_text("Monday 2 June")
    expect(app.page.locator("#one-day")).to_be_in_viewport(ratio=0.9)


def test_an_episode_is_found_by_sorting_and_shown_on_its_day(app):
    heading = open_days(app)
    column = app.page.locator("#episodes th", has_text="Start")
    for order in ("ascending", "descending"):
        column.get_by_role("button").click()
        expect(column).to_have_attribute("aria-sort", order)
    app.page.locator("#episodes tbody button").first.click()
    expect(heading).to_contain_text("Sunday 16 March")
    framed = "chart.layout.shapes.find(shape => shape.name == 'shown')"
    app.wait_for_chart("one-day", f"{framed}?.x0 == '2025-03-16 02:00:00'")
    expect(app.page.locator("#one-day")).to_be_in_viewport(ratio=0.9)


def test_the_first_click_on_a_rise_puts_the_largest_meal_first(app, typical):
    app.open_example()
    app.go("Glucose")
    meals = typical.to_pandas("meals")
    largest = meals["time"][meals["rise_mmol_l"].idxmax()]
    column = app.page.locator("#meals th", has_text="Highest rise")
    column.get_by_role("button").click()
    expect(column).to_have_attribute("aria-sort", "descending")
    app.page.locator("#meals tbody button").first.click()
    expect(app.page.locator("#day-heading")).to_contain_text(f"{largest.day} March")
