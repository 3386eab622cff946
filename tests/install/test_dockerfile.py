"""Replay the Dockerfile without Docker: a folder is the image, and a new environment its Python."""

import json
import re
import shutil
import subprocess
from pathlib import PurePosixPath

import pytest

from harness.serving import free_port, launch
from tests.install.installation import assert_serves_the_whole_app
from tests.shared_data import ROOT
from tests.web.samples import visiting

# One process runs them all, so that the dependencies are installed once.
pytestmark = pytest.mark.xdist_group("install")


def instructions():
    lines = (ROOT / "Dockerfile").read_text().replace("\\\n", " ").splitlines()
    return [tuple(line.split(maxsplit=1)) for line in lines if line and not line.startswith("#")]


def only(wanted):
    (argument,) = [argument for name, argument in instructions() if name == wanted]
    return argument


def sent_to_the_engine():
    rules = (ROOT / ".dockerignore").read_text().splitlines()
    assert "*" in rules
    return {rule[1:] for rule in rules if rule.startswith("!")}


def copy(argument, workdir):
    *sources, target = argument.split()
    (workdir / target).mkdir(exist_ok=True)
    for source in sources:
        assert source in sent_to_the_engine()
        if (ROOT / source).is_dir():
            ignore = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / source, workdir / target, ignore=ignore, dirs_exist_ok=True)
        else:
            shutil.copy(ROOT / source, workdir / target)


def build(installation):
    """Follow the instructions, and return the last working directory."""
    workdir = installation.folder
    for name, argument in instructions():
        match name:
            case "WORKDIR":
                workdir = installation.folder / PurePosixPath(argument).relative_to("/")
                workdir.mkdir(exist_ok=True)
            case "COPY":
                copy(argument, workdir)
            case "RUN":
                installation.run("sh", "-c", argument, cwd=workdir)
            case "ENV":
                variable, value = argument.split("=", 1)
                installation.variables[variable] = re.sub("^/", f"{installation.folder}/", value)
            case _:
                assert name in ("FROM", "USER", "EXPOSE", "HEALTHCHECK", "CMD")
    return workdir


def on_port(command, port):
    """Read a command, with a free port in place of the container's own, which may be taken here."""
    assert only("EXPOSE") in command
    return json.loads(command.replace(only("EXPOSE"), str(port)))


def assert_the_command_line_need_not_compile(installation):
    script = "from glucopi.control import compiled; assert compiled().descend_each.stats.cache_hits"
    installation.run("python", "-c", script)
    cache = installation.folder / "cache"
    assert {path.stat().st_mode & 0o006 for path in cache.rglob("*")} == {0o006}


def test_the_image_runs_as_a_numbered_user_who_is_not_root():
    assert re.fullmatch(r"[1-9]\d*:[1-9]\d*", only("USER"))


def test_the_image_serves_the_whole_app_checks_hosts_and_knows_its_health(installation):
    workdir, port = build(installation), free_port()
    health_check = on_port(only("HEALTHCHECK").partition(" CMD ")[2], port)
    with launch(on_port(only("CMD"), port), workdir, installation.variables) as server:
        assert "Listening on 0.0.0.0" in server.greeting
        installation.run(*health_check)
        with visiting(server) as tab:
            assert tab.get("", Host="localhost:8050").status == 200
            assert tab.get("", Host="other.example").status == 400
        assert_serves_the_whole_app(server)
    assert server.process.returncode == 0
    with pytest.raises(subprocess.CalledProcessError):
        installation.run(*health_check)
    assert_the_command_line_need_not_compile(installation)
