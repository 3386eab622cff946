import base64
import hashlib
import mimetypes
import re

import pytest

from tests.web.samples import PAGES

PATHS = ("", "report", "healthz", "assets/base.css", "_dash-layout", "assets/none.css")


@pytest.mark.parametrize(
    "host",
    ["localhost", "LOCALHOST:8050", "127.0.0.1:8050", "[::1]:8050", "cgm.clinic.example:443"],
)
def test_loopback_names_and_allowed_names_are_answered(tab, host):
    assert tab.get("", Host=host).status == 200


@pytest.mark.parametrize(
    "host",
    ["other.example", "localhost.other.example", "other.example@localhost", "[::1", "*", ":8050"],
)
def test_a_foreign_host_is_refused_on_every_route(placed, host):
    responses = [placed.get(path, Host=host) for path in PATHS]
    responses.append(placed.post("_glucopi/action/clear_patient", {}, {"Host": host}))
    assert {response.status for response in responses} == {400}
    assert all(b"GLUCOPI_ALLOWED_HOSTS" in response.body for response in responses)
    assert placed.patient


def test_every_answer_has_the_security_headers_and_is_not_stored(placed):
    responses = [
        *map(placed.get, PATHS),
        placed.get("", Host="other.example"),
        placed.post("_glucopi/status", {}),
        placed.post("_glucopi/download/analysis", {}),
        placed.post("_glucopi/action/other", {}),
        placed.call(placed.lay_out("/")[0]),
    ]
    for headers in (response.headers for response in responses):
        assert headers["Cache-Control"] == "no-store"
        assert headers["X-Content-Type-Options"] == "nosniff"
        assert headers["Referrer-Policy"] == "no-referrer"
        assert "default-src 'self'" in headers["Content-Security-Policy"]
        assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
        assert "Set-Cookie" not in headers


def test_the_policy_allows_the_pages_own_inline_scripts_and_no_others(tab):
    page = tab.get("")
    allowed = re.search(r"script-src ([^;]*)", page.headers["Content-Security-Policy"])[1].split()
    inline = re.findall(
        rb'<script(?![^>]*(?:src=|"application/json"))[^>]*>(.*?)</script>', page.body, re.DOTALL
    )
    digests = [base64.b64encode(hashlib.sha256(script).digest()).decode() for script in inline]
    assert set(allowed) == {"'self'", *(f"'sha256-{digest}'" for digest in digests)}


def test_the_large_libraries_may_be_cached(tab):
    library = re.search(r'src="/(_dash-component-suites/[^"]*)"', tab.get("").body.decode())[1]
    assert "max-age" in tab.get(library).headers["Cache-Control"]


def test_another_site_is_not_allowed_to_send_the_tabs_header(tab):
    asked = {"Origin": "https://other.example", "Access-Control-Request-Headers": "x-glucopi-tab"}
    headers = tab.transport("OPTIONS", "_glucopi/status", None, asked).headers
    assert not any(name.startswith("Access-Control") for name in headers)


@pytest.mark.parametrize("page", PAGES)
def test_a_page_loads_nothing_from_another_address(placed, page):
    addresses = re.findall(r'(?:src|href)="([^"]*)"', placed.get(page[1:]).body.decode())
    assert addresses
    drawn = placed.view(page).decode().replace("\\u002f", "/")
    addresses += re.findall(r'"(?:src|href)":"([^"]*)', drawn)
    assert all(re.match(r"/(\w|$)|data:|#", address) for address in addresses)


def test_scripts_and_styles_keep_their_types_whatever_windows_registry_says(tab, monkeypatch):
    wanted = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    mimetypes.guess_type("x.js")  # loads the system's table
    for suffix in wanted:
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("x.js")[0] == "text/plain"
    addresses = re.findall(r'(?:src|href)="/([^"?]+)', tab.get("").body.decode())
    addresses.append("_dash-component-suites/plotly/package_data/plotly.min.js")
    types = {
        (path[path.rindex(".") :], tab.get(path).headers["Content-Type"]) for path in addresses
    }
    assert {(suffix, kind.partition(";")[0]) for suffix, kind in types} == set(wanted.items())
