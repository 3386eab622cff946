"""Against a real Redis server, which each test starts."""

import re
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
import redis
from flask import Flask

import glucopi
from glucopi.web.settings import Settings
from glucopi.web.state import backends
from harness.serving import free_port, serve
from harness.visitor import VisitError
from tests.readers.files import NAME
from tests.shared_data import ROOT
from tests.web.samples import EXPORT, SHORT_EXPORT, refused, visiting

pytestmark = pytest.mark.slow


class RedisServer:
    def __init__(self, program, folder, *options):
        self.port = port = free_port()
        self.url = f"redis://127.0.0.1:{port}"
        self.client = redis.Redis.from_url(self.url)
        self._command = [program, "--bind", "127.0.0.1", "--port", str(port)]
        self._command += ["--save", "", "--dir", str(folder), *options]
        self.start()

    def start(self):
        self._process = subprocess.Popen(self._command, stdout=subprocess.PIPE, text=True)
        assert any("ready to accept" in line.lower() for line in self._process.stdout)

    def stop(self):
        self._process.kill()
        self._process.communicate()
        self.client.close()

    @contextmanager
    def frozen(self):
        self._process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self._process.send_signal(signal.SIGCONT)

    def fill_to(self, share):
        """Set the limit so that what Redis now holds is this share of it."""
        # Not sent whole: Redis would count the request's buffer too, until it frees that.
        self.client.setrange("ballast", 20 * 2**20, b"x")
        self.client.config_set("maxmemory", int(self.client.info("memory")["used_memory"] / share))


@pytest.fixture
def redis_server(program, tmp_path):
    server = RedisServer(program("redis-server"), tmp_path)
    yield server
    server.stop()


@pytest.fixture
def use_redis(use_store, monkeypatch):
    """Put the in-process app of conftest.py on the Redis at an address."""
    monkeypatch.setattr(backends, "_REDIS_TIMEOUT_SECONDS", 1.0)
    made = []

    def use(url):
        made.append(backends.create_backend(Flask(__name__), Settings(redis_url=url)))
        return use_store(made[-1])

    yield use
    for backend in made:
        backend.client.close()


@pytest.fixture
def store(redis_server, use_redis):
    return use_redis(redis_server.url)


@pytest.fixture
def cluster(program, tmp_path):
    """Two nodes, each with half of the slots."""
    nodes, bus_ports = [], (free_port(), free_port())
    try:
        for half, bus in enumerate(bus_ports):
            options = f"--cluster-enabled yes --cluster-port {bus} --cluster-config-file {bus}.conf"
            nodes.append(RedisServer(program("redis-server"), tmp_path, *options.split()))
            nodes[-1].client.cluster("ADDSLOTS", *range(half * 8192, (half + 1) * 8192))
        nodes[0].client.cluster("MEET", "127.0.0.1", nodes[1].port, bus_ports[1])
        deadline = time.monotonic() + 60
        while any(node.client.cluster("INFO")["cluster_state"] != "ok" for node in nodes):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        yield nodes
    finally:
        for node in nodes:
            node.stop()


def documented_user(password):
    """Return the command of docs/deployment.md that makes a user with the fewest rights."""
    (line,) = re.findall(r"^user glucopi .*", (ROOT / "docs/deployment.md").read_text(), re.M)
    return ["ACL", "SETUSER", *re.sub(r">\S+", f">{password}", line).split()[1:]]


def use_every_command(tab):
    tab.upload(SHORT_EXPORT)
    tab.upload(b"", "cohort", name="a.csv")
    assert tab.refresh(active=True)["holdsData"]
    tab.act("clear_patient")
    assert not tab.act("clear_cohort")["status"]["holdsData"]


def assert_unavailable(response):
    assert response.status == 503
    assert "cannot reach its data store" in response.json()["error"]


def test_two_processes_serve_one_tab_in_turn_and_at_once(redis_server):
    with (
        serve(GLUCOPI_REDIS_URL=redis_server.url) as first_server,
        serve(GLUCOPI_REDIS_URL=redis_server.url) as second_server,
        visiting(first_server) as first,
        visiting(second_server, first.secret) as second,
    ):
        expected = glucopi.analyze(glucopi.read(SHORT_EXPORT))
        first.upload(SHORT_EXPORT)
        second.act("clear_peaks")
        first.act("undo")
        assert glucopi.summarize(glucopi.load(second.download("analysis"))) == glucopi.summarize(
            expected
        )
        assert first.download("results") == second.download("results")
        assert first.view("/")
        assert second.view("/report")

        def list_files(tab):
            for n in range(15):
                tab.act("list_unread", file=f"{id(tab)}-{n}-large.csv", reason="size")

        with ThreadPoolExecutor(2) as threads:
            list(threads.map(list_files, (first, second)))
        assert first.download("cohort").count(b"large.csv") == 30
        assert first.refresh() == second.refresh()


def test_redis_holds_only_sealed_entries_that_expire_and_clearing_removes_them(tab, redis_server):
    tab.upload(SHORT_EXPORT)
    tab.upload(SHORT_EXPORT, "cohort", name=NAME)
    client = redis_server.client
    keys = client.keys()
    assert len(keys) >= 2
    for key in keys:
        assert 0 < client.ttl(key) <= 1800
        assert NAME.encode() not in client.get(key)
        assert tab.secret.encode() not in key
    tab.act("clear_patient")
    tab.act("clear_cohort")
    assert client.keys() == []


def test_only_an_active_user_restarts_the_idle_time(tab, redis_server):
    tab.upload(SHORT_EXPORT)
    (key,) = redis_server.client.keys()
    redis_server.client.expire(key, 600)
    tab.refresh()
    assert redis_server.client.ttl(key) <= 600
    tab.refresh(active=True)
    assert redis_server.client.ttl(key) > 600


def test_a_stopped_redis_is_reported_once_and_work_goes_on_after_it(tab, redis_server, caplog):
    tab.upload(SHORT_EXPORT)
    callback = tab.lay_out("/")[0]
    redis_server.stop()
    for route in ("status", "action/undo", "download/results"):
        assert_unavailable(tab.post(f"_glucopi/{route}", {}))
    assert_unavailable(tab.post("_glucopi/upload/patient", SHORT_EXPORT))
    assert_unavailable(tab.call(callback))
    assert caplog.text.count("Redis failed") == 1
    redis_server.start()
    assert not tab.refresh()["holdsData"]
    assert tab.upload(SHORT_EXPORT)["status"]["holdsData"]


def test_a_frozen_redis_is_given_up_on_and_the_tab_is_usable_when_it_thaws(tab, redis_server):
    tab.upload(SHORT_EXPORT)
    with redis_server.frozen():
        assert_unavailable(tab.post("_glucopi/action/clear_peaks", {}))
    assert tab.patient.peaks
    tab.act("clear_peaks")
    assert tab.patient.peaks == ()


def test_a_commit_that_is_sent_twice_counts_once_and_a_stale_one_not_at_all(store):
    first, second = b"1" * 20, b"2" * 20
    assert store.commit({"a": first, "b": first}, b"", 0)
    assert store.commit({"a": first, "b": first}, b"", 0)
    assert not store.commit({"a": second, "b": second}, b"", 0)
    assert (store.get("a"), store.get("b")) == (first, first)


def test_a_nearly_full_redis_refuses_newcomers_and_lets_work_finish(tab, new_tab, redis_server):
    tab.upload(SHORT_EXPORT)
    redis_server.fill_to(0.9)
    with pytest.raises(VisitError, match="The server is full"):
        new_tab().upload(SHORT_EXPORT)
    assert tab.download("results")


def test_an_overfull_redis_keeps_the_data_and_still_lets_it_be_cleared(tab, redis_server):
    tab.upload(EXPORT)
    tab.upload(SHORT_EXPORT, "cohort", name="a.csv")
    redis_server.fill_to(1.2)
    with refused(tab, "The server is full"):
        tab.act("keep_selection", name="A")
    tab.act("clear_patient")
    tab.act("clear_cohort")
    assert redis_server.client.keys() == [b"ballast"]


def test_a_user_with_exactly_the_documented_rights_can_do_everything(tab, redis_server, use_redis):
    redis_server.client.execute_command(*documented_user("secret"))
    redis_server.client.config_set("maxmemory", "1gb")
    use_redis(f"redis://glucopi:secret@127.0.0.1:{redis_server.port}/3")
    use_every_command(tab)


def test_a_cluster_serves_tabs_on_every_node_through_the_address_of_one(
    new_tab, cluster, use_redis
):
    for node in cluster:
        node.client.execute_command(*documented_user("secret"), "+cluster|slots", "+command")
    use_redis(f"redis://glucopi:secret@127.0.0.1:{cluster[0].port}")
    tabs = [new_tab(f"{number:064}") for number in range(8)]
    for tab in tabs:
        tab.upload(b"", "cohort", name="a.csv")
    assert all(node.client.dbsize() for node in cluster)
    for tab in tabs:
        use_every_command(tab)
