"""Start real servers on loopback, for tests and benchmarks."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class Server:
    url: str
    process: subprocess.Popen

    @property
    def port(self):
        return int(re.search(r":(\d+)/", self.url)[1])

    def stop(self):
        """Stop the server and return all that it has printed since it gave its address."""
        self.process.terminate()
        return self.process.stdout.read()


@contextmanager
def serve(port=0, command=(sys.executable, "-m", "glucopi"), cwd=None, **environment):
    """Run ``glucopi serve`` with these environment variables and none of the caller's settings."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("GLUCOPI_")}
    with subprocess.Popen(
        [*command, "serve", "--no-browser", "--port", str(port)],
        env=inherited | environment,
        cwd=cwd,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        try:
            output = ""
            while not (address := re.search(r"http://\S+", output)):
                line = process.stdout.readline()
                if not line:
                    raise RuntimeError(f"The server did not start:\n{output}")
                output += line
            yield Server(address[0], process)
        finally:
            process.terminate()
