"""The main job in Firefox, which Playwright cannot drive unless it is its own build."""

import itertools
import os
import subprocess
import warnings

import pytest

import glucopi
from harness.serving import free_port

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # Mozilla's packages use what Python has deprecated
    from marionette_driver import Wait
    from marionette_driver.marionette import Marionette

# Without these, Firefox calls Mozilla as it starts. Nothing listens on the proxy's port.
QUIET = {
    "network.proxy.type": 1,
    "network.proxy.http": '"127.0.0.1"',
    "network.proxy.ssl": '"127.0.0.1"',
    "network.proxy.failover_direct": "false",
    "network.proxy.allow_bypass": "false",
    "network.captive-portal-service.enabled": "false",
    "network.connectivity-service.enabled": "false",
    "network.dns.disablePrefetch": "true",
}
PAGES = {
    "Explore": ".pair:has(.candidate) ~ * #surface .contour",
    "Report": "#sheet-profile .legend",
    "Follow-up": "#visits-peaks .legend",
    "Cohort": "#cohort-map .legend",
    "Method": "#try .legend",
}
BOXES = """return [...document.querySelectorAll(arguments[0])].filter(card => card.offsetParent)
    .map(card => {
        const {left, top, right, bottom} = card.getBoundingClientRect();
        const inside = [...card.children].map(child => child.getBoundingClientRect().bottom);
        return [card.innerText.slice(0, 30), left, top, right, Math.max(bottom, ...inside)];
    })"""


class Firefox:
    def __init__(self, driver):
        self.driver = driver

    def run(self, script, *arguments):
        return self.driver.execute_script(script, arguments, sandbox=None)

    def wait(self, condition):
        return Wait(self.run, 60).until(lambda run: run(f"return {condition}"), message=condition)

    def find(self, selector):
        return self.wait(f"document.querySelector({selector!r})")

    def click(self, tag, text):
        self.driver.find_element("xpath", f"//{tag}[normalize-space()='{text}']").click()

    def expect_peaks(self, count):
        self.wait(f"glucopi.all('.peak-list li').length == {count}")

    def overlapping_cards(self):
        """Name the cards that cover one another, or whose content runs into the next."""
        return [
            (a[0], b[0])
            for kind in (".card", ".candidate")
            for a, b in itertools.combinations(self.run(BOXES, kind), 2)
            if min(a[3], b[3]) > max(a[1], b[1]) + 1 and min(a[4], b[4]) > max(a[2], b[2]) + 1
        ]


@pytest.fixture
def firefox(program, tmp_path):
    port, nowhere = free_port(), free_port()
    ports = {"marionette.port": port} | {
        f"network.proxy.{k}_port": nowhere for k in ("http", "ssl")
    }
    lines = [f'user_pref("{name}", {value});' for name, value in (QUIET | ports).items()]
    (tmp_path / "user.js").write_text("\n".join(lines))
    command = [program("firefox-esr"), "--headless", "--marionette", "--profile", tmp_path]
    with subprocess.Popen(command, env=os.environ | {"HOME": str(tmp_path)}) as process:
        try:
            # The driver's own way to wait leaves a socket open for each try.
            Wait(None, 120, 0.1).until(lambda _: (tmp_path / "MarionetteActivePort").exists())
            driver = Marionette(port=port)
            driver.start_session({"strictFileInteractability": False})
            driver.set_window_rect(width=1366, height=860)
            yield Firefox(driver)
            driver.delete_session()
        finally:
            process.terminate()


def test_a_file_is_opened_brushed_and_shown_on_every_page(firefox, server, typical, tmp_path):
    firefox.driver.navigate(server.url)
    firefox.find("body[data-patient] .opener")
    firefox.run(
        "window.faults = []; glucopi.on('error unhandledrejection', e => faults.push(e.type))"
    )
    (export := tmp_path / "export.csv").write_bytes(glucopi.example_export("typical"))
    firefox.find("#file-input").send_keys(str(export))
    assert typical.panel().headline in firefox.find("#finding .flag").text
    firefox.expect_peaks(5)
    assert firefox.wait("document.querySelector('.file-name')?.innerText") == "export.csv"

    peak = typical.peaks[2]
    firefox.find("#analysis-trace .scatterlayer .trace")
    firefox.find(f"[data-show='{peak.top.isoformat()}']").click()
    firefox.click("button", "Clear")
    firefox.expect_peaks(0)
    plot = firefox.find("#analysis-trace .nsewdrag")
    mouse = firefox.driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
    mouse.pointer_move(-8, 0, origin=plot).pointer_down()
    mouse.pointer_move(8, 0, origin=plot).pointer_up().perform()
    assert f"{peak.start:%H:%M}" in firefox.find(".peak-list li").text
    steps = glucopi.analyze(typical.recording, [peak], region=False).fit.steps
    firefox.wait(f"document.querySelector('[data-readout=step]').innerText == 'step {steps:,}'")
    firefox.click("button", "Suggest")
    firefox.expect_peaks(5)
    assert firefox.overlapping_cards() == []

    for page, drawn in PAGES.items():
        firefox.click("a", page)
        firefox.find(f".page.{page.lower()} {drawn}")
        assert firefox.overlapping_cards() == [], page
    assert firefox.run("return faults") == []
    firefox.driver.refresh()
    firefox.find("body[data-patient=open]")
    assert not firefox.find("#too-old").is_displayed()
