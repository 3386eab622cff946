"""Start real servers on loopback, for tests and benchmarks."""

import os
import re
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from urllib.parse import urlsplit

_SECONDS_TO_STOP = 120


class Server:
    """A process that has printed its address."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdout
        self.process = process
        self.greeting = _read_up_to_address(process.stdout)
        self.url: str = re.findall(r"http://\S+", self.greeting)[0]
        self._log: list[str] = []
        # A server stands still once nobody reads its pipe.
        self._reader = threading.Thread(
            target=self._log.extend, args=(process.stdout,), daemon=True
        )
        self._reader.start()

    @property
    def port(self) -> int:
        """The port that it listens on."""
        return urlsplit(self.url).port or 80

    def stop(self) -> str:
        """Stop the server and return all that it has printed since it gave its address."""
        self.process.terminate()
        try:
            self.process.wait(_SECONDS_TO_STOP)
        finally:
            self.process.kill()
        return self.log()

    def log(self) -> str:
        """Wait until the server has gone, and return what it printed."""
        self._reader.join(_SECONDS_TO_STOP)
        if self._reader.is_alive():
            raise TimeoutError("A process of the server is still running.")
        return "".join(self._log)


@contextmanager
def serve(
    port: int = 0,
    command: Sequence[str | Path] = (sys.executable, "-m", "glucopi"),
    cwd: Path | None = None,
    **environment: str,
) -> Iterator[Server]:
    """Run ``glucopi serve`` with these environment variables and none of the caller's settings."""
    with launch(
        [*command, "serve", "--no-browser", "--port", str(port)], cwd, environment
    ) as server:
        yield server


@contextmanager
def launch(
    command: Sequence[str | Path], cwd: Path | None, environment: dict[str, str]
) -> Iterator[Server]:
    """Run a whole command line that starts a server."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("GLUCOPI_")}
    with subprocess.Popen(
        command,
        env=inherited | environment,
        cwd=cwd,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        try:
            server = Server(process)
        except BaseException:
            process.kill()
            raise
        try:
            yield server
        finally:
            server.stop()


def free_port() -> int:
    """Return a loopback port that nothing listens on."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def _read_up_to_address(output: IO[str]) -> str:
    text = ""
    while "http://" not in text:
        line = output.readline()
        if not line:
            raise RuntimeError(f"The server did not start:\n{text}")
        text += line
    return text
