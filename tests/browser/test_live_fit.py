"""Playing the descent, and the map it ends on."""

from playwright.sync_api import expect

import glucopi
from glucopi.control import descent_path
from glucopi.control.model import scale_peak
from glucopi.reference.table import builtin_reference
from tests.browser.checks import assert_shows

OUTERMOST = max(builtin_reference().healthy_people, key=lambda person: person.delay_point[0])


def readout(app, name):
    return app.page.locator(f"[data-readout={name}]")


def test_scrubbing_shows_real_iterates(app, typical):
    app.open_example()
    target = scale_peak(typical.representative.glucose_mmol_l, typical.sigma_mmol_l)
    iterates = descent_path(target, typical.fit, most=100_000)
    mismatches = {iterate.step: iterate.mismatch for iterate in iterates}
    slider = app.page.get_by_label("Step of the fit")
    steps = []
    for position in ("0", "300", "600"):
        slider.fill(position)
        steps.append(int(readout(app, "step").inner_text().split()[1].replace(",", "")))
        expect(readout(app, "mismatch")).to_have_text(f"{mismatches[steps[-1]]:.3f}")
    assert 0 == steps[0] < steps[1] < steps[2]
    app.button("Replay").click()
    expect(app.page.locator("#live")).to_have_attribute("data-state", "playing")
    app.button("Skip to end").click()
    assert app.page.locator("#live").get_attribute("data-state") == "done"
    expect(readout(app, "step")).to_have_text(f"step {typical.fit.steps:,}")


def test_the_old_fit_is_hidden_while_a_new_one_is_on_its_way_and_the_result_stays(app, typical):
    finding, held = app.open_example(), []
    app.page.route("**/_dash-update-component", lambda route: held.append(route))
    app.button("Remove peak 1").click()
    expect(app.page.locator("#map .scatterlayer .tracepatient")).to_be_hidden()
    expect(readout(app, "mismatch")).to_be_hidden()
    expect(app.page.locator("#finding .flag")).to_be_visible()
    app.page.unroute_all()
    assert_shows(app, glucopi.analyze(typical.recording, typical.peaks[1:], region=False))
    assert app.finding() == finding


def test_changing_peaks_mid_fit_ends_on_the_new_result(animated_app, typical):
    app = animated_app
    app.button("Typical person (simulated)").click()
    expect(app.page.locator("#live")).to_have_attribute("data-state", "playing")
    app.button("Remove peak 1").click()
    expect(app.peaks).to_have_count(4)
    expected = glucopi.analyze(typical.recording, typical.peaks[1:])
    assert_shows(app, expected)


def test_a_reference_person_shows_on_hover_and_stays_on_click(app):
    app.open_example()
    person = OUTERMOST
    spot = app.pixel("map", *person.delay_point)
    app.page.mouse.move(*spot)
    inlay = app.page.locator(".inlay")
    expect(inlay.get_by_alt_text(f"Average peak and fit of {person.id}")).to_be_visible()
    expect(inlay).to_contain_text(f"healthy, {person.study}")
    expect(app.page.locator("#map .hovertext")).to_have_count(0)
    app.page.mouse.click(*spot)
    # Plotly throttles its hover, and can miss a pointer that leaves in a single jump.
    app.page.mouse.move(0, 0, steps=20)
    app.button("Close this person").click()
    expect(inlay).to_have_count(0)


def test_the_other_groups_are_off_until_switched_on(app):
    app.open_example()
    expect(app.page.locator("#map")).to_contain_text("Healthy (62)")
    expect(app.page.locator("#map")).not_to_contain_text("Prediabetes")
    expect(app.page.locator("#layers")).to_contain_text("Also show")
    app.button("Prediabetes").click()
    expect(app.page.locator("#map")).to_contain_text("Prediabetes (14)")
    expect(app.page.locator("#whose-points")).to_contain_text("41 subjects are not public")


def test_on_a_low_screen_a_pinned_person_covers_neither_the_readouts_nor_the_legend(
    open_tab, server
):
    app = open_tab(server.url, viewport={"width": 1280, "height": 650})
    app.open_example("Slow recovery")
    for name in ("Prediabetes", "Type 2"):
        app.button(name).click()
    expect(app.page.locator("#map .legend")).to_contain_text("Type 2")
    expect(app.page.locator("#map .legend .traces")).to_have_count(5)
    app.page.mouse.click(*app.pixel("map", *OUTERMOST.delay_point))
    expect(app.button("Close this person")).to_be_visible()
    inlay, legend, readouts = (
        app.page.locator(part).bounding_box() for part in (".inlay", "#map .legend", ".readouts")
    )
    assert inlay["y"] >= legend["y"] + legend["height"]
    assert inlay["x"] >= readouts["x"] + readouts["width"]


def test_the_chosen_peaks_point_looks_unfinished_until_the_descent_has_ended(app):
    app.open_example("Slow recovery")
    point = app.page.locator("#map .scatterlayer .tracepatient")
    app.page.get_by_label("Step of the fit").fill("200")
    expect(point).to_contain_text("still fitting")
    app.button("Skip to end").click()
    expect(point).not_to_contain_text("still fitting")
