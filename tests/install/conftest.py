import subprocess
import sys
import venv

import pytest

from tests.install.installation import Installation


@pytest.fixture(scope="session")
def _environment(tmp_path_factory):
    """An empty virtual environment. The first test to use it pays for the dependencies."""
    if sys.platform == "win32":
        pytest.skip("NOT TESTED: the installation tests need a POSIX shell.")
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True, symlinks=True)
    return folder


@pytest.fixture
def installation(_environment, tmp_path):
    """An environment outside the checkout that has none of the development tools, nor glucopi."""
    installation = Installation(_environment, tmp_path)
    with pytest.raises(subprocess.CalledProcessError):
        installation.run("python", "-c", "import glucopi")
    yield installation
    installation.run("pip", "uninstall", "--yes", "glucopi")
