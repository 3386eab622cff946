"""``glucopi serve`` as a real process, with waitress."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from glucopi.readers import MAX_BYTES
from glucopi.web.downloads import DOWNLOADS
from glucopi.web.server import _address, _allowing
from glucopi.web.settings import Settings
from harness.serving import serve
from harness.visitor import VisitError
from tests.readers import files
from tests.shared_data import ROOT
from tests.web.samples import (
    IDENTIFIERS,
    PAGES,
    SHORT_EXPORT,
    libre_rows,
    libreview,
    readings,
    reference_table,
    visiting,
)

pytestmark = pytest.mark.slow

PREFIX = "/tools/glucopi/"


class Audit:
    """What the Python processes that are started with ``environment`` do, by process."""

    def __init__(self, folder):
        self._log = folder / "audit.log"
        self.environment = {
            "PYTHONPATH": os.pathsep.join([str(Path(__file__).with_name("audit")), str(ROOT)]),
            "PYTHONDONTWRITEBYTECODE": "1",
            "AUDIT_LOG": str(self._log),
        }

    def events(self):
        found = {}
        for line in self._log.read_text().splitlines():
            _, process, event = line.split(maxsplit=2)
            found.setdefault(int(process), set()).add(event)
        return found


@pytest.fixture(scope="module")
def server():
    with serve(GLUCOPI_URL_PREFIX=PREFIX) as running:
        yield running


@pytest.fixture
def visitor(server):
    with visiting(server) as tab:
        yield tab


def largest_library(tab):
    return tab.get("_dash-component-suites/plotly/package_data/plotly.min.js").body


def use_everything(tab):
    large = libreview(readings(*range(0, 700, 14)))
    assert min(len(large), len(largest_library(tab))) > 4 * 2**20
    tab.upload(large)
    tab.act("set_window", first="2025-03-17", last="2025-03-19")
    tab.upload(files.as_xlsx(files.libreview(libre_rows(readings(400)[:200]))), "visit")
    tab.upload(SHORT_EXPORT, "cohort", name=f"{files.NAME}.csv")
    tab.upload(reference_table(), "reference")
    with pytest.raises(VisitError):
        tab.upload(files.as_csv([IDENTIFIERS] * 30))
    tab.act("keep_selection", name="A")
    assert all(map(tab.view, PAGES))
    # These days have no episode, meal or insulin, and this cohort has no groups to compare.
    lacking = ("episodes", "meals", "insulin", "cohort-")
    empty = {kind for kind in DOWNLOADS if kind.startswith(lacking)}
    assert all(map(tab.download, DOWNLOADS.keys() - empty))


def test_the_audit_notices_a_temporary_file_and_a_connection(server, tmp_path):
    script = (
        "import socket, tempfile; tempfile.TemporaryFile().close();"
        f"socket.create_connection(('127.0.0.1', {server.port})).close()"
    )
    audit = Audit(tmp_path)
    subprocess.run([sys.executable, "-c", script], env=os.environ | audit.environment, check=True)
    (events,) = audit.events().values()
    assert {event.split()[0] for event in events} == {"watched", "disk", "network"}


def test_the_server_and_its_reader_write_nothing_log_nothing_and_call_nobody(tmp_path):
    """So they also run where the package, the home folder and /dev/shm are read-only."""
    audit = Audit(tmp_path)
    with serve(**audit.environment) as server, visiting(server) as tab:
        use_everything(tab)
        log = server.greeting + server.stop()
    assert log == f"glucopi is at {server.url} (press Ctrl+C to stop)\n"
    assert server.process.returncode == 0
    events = audit.events()
    assert events.pop(server.process.pid) == {"watched", "loaded dash", "loaded numba"}
    assert list(events.values()) == [{"watched"}]


def test_a_signal_stops_the_server_and_a_reader_that_would_never_finish(tmp_path):
    audit = Audit(tmp_path)
    with serve(**audit.environment) as server, visiting(server) as tab, ThreadPoolExecutor() as run:
        upload = run.submit(tab.upload, libreview(readings(*range(0, 700, 14))))
        while not (readers := audit.events().keys() - {server.process.pid}):
            assert not upload.done()
            time.sleep(0.01)
        os.kill(reader := readers.pop(), signal.SIGSTOP)
        assert server.stop() == ""
        assert upload.exception()
    assert server.process.returncode == 0
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(reader)], capture_output=True).stdout
    assert not state.strip().startswith(b"T")


def test_a_wsgi_server_that_forks_after_loading_the_app_can_fit():
    script = """if True:
        import os, threading, app
        assert threading.active_count() == 1, "a thread does not survive a fork"
        if os.fork():
            raise SystemExit(os.waitstatus_to_exitcode(os.wait()[1]))
        reply = app.server.test_client().post(
            "/_glucopi/action/open_example", json={"name": "typical"},
            headers={"X-Glucopi-Tab": "0" * 64})
        print(reply.json["status"]["holdsData"])"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, timeout=300)
    assert printed == b"True\n"


@pytest.mark.parametrize(
    ("host", "address"),
    [
        *((host, "http://[::1]:80") for host in ("::", "::0", "::1")),
        ("0.0.0.0", "http://127.0.0.1:80"),
        ("localhost", "http://localhost:80"),
    ],
)
def test_the_printed_address_is_of_the_family_that_is_listened_on(host, address):
    assert _address(host, 80) == address


def test_it_listens_on_loopback_and_refuses_a_foreign_host_there(server, visitor):
    assert server.url == f"http://127.0.0.1:{server.port}{PREFIX}"
    assert visitor.get("", Host="other.example").status == 400


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's /proc")
def test_the_kernel_has_it_on_loopback_only_and_will_dump_no_core(server):
    sockets = (line.split() for line in Path("/proc/net/tcp").read_text().splitlines())
    addresses = {local for _, local, *_ in sockets if local.endswith(f":{server.port:04X}")}
    assert addresses == {f"0100007F:{server.port:04X}"}
    assert re.search(
        r"core file size +0 +0 ", Path(f"/proc/{server.process.pid}/limits").read_text()
    )


@pytest.mark.parametrize(
    ("host", "named", "allowed"),
    [
        ("127.0.0.2", (), ("127.0.0.2",)),
        ("0.0.0.0", (), ("*",)),
        ("0.0.0.0", ("cgm.example",), ("cgm.example",)),
    ],
)
def test_the_host_check_is_off_only_on_a_network_with_no_name_given(host, named, allowed):
    assert _allowing(host, Settings(allowed_hosts=named)).allowed_hosts == allowed


def test_under_a_prefix_every_address_on_the_page_has_it_and_works(visitor):
    addresses = re.findall(r'(?:src|href)="([^"]*)"', visitor.get("").body.decode())
    layout = json.dumps(visitor.get("_dash-layout").json())
    addresses += re.findall(r'"(?:src|href)": "(/[^"]*)"', layout)
    assert len(addresses) > 20
    assert all(address.startswith(PREFIX) for address in addresses)
    assert {visitor.get(address).status for address in addresses} == {200}
    # Dash answers for any page's path, whether there is such a page or not.
    links = {address for address in addresses if "." not in address}
    assert links == {PREFIX + page[1:] for page in PAGES}
    assert visitor.get("/").status == 404


def test_under_a_prefix_a_patient_is_drawn_and_health_needs_no_prefix(visitor):
    visitor.upload(SHORT_EXPORT)
    assert b"FreeStyle Libre" in visitor.view(f"{PREFIX}explore")
    assert visitor.get("/healthz").json() == visitor.get("healthz").json() == {"status": "ok"}


def test_an_upload_just_over_50_mb_gets_words_and_the_patient_stays(visitor):
    before = visitor.upload(SHORT_EXPORT)["status"]
    with pytest.raises(VisitError, match="larger than 50 MB"):
        visitor.upload(bytes(MAX_BYTES + 1))
    assert visitor.refresh() == before


def test_a_far_larger_upload_is_refused_before_any_of_it_is_sent(visitor):
    response = visitor.post("_glucopi/upload/patient", b"", {"Content-Length": str(10**10)})
    assert response.status == 413


def test_a_port_in_use_is_reported_with_the_way_out():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(RuntimeError, match="another port with --port"), serve(port):
            pass
