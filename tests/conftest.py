import os
import shutil

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def program():
    """Find a program. Without it a test is skipped, except in CI, where that would hide a fault."""

    def find(name):
        if path := shutil.which(name):
            return path
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        return give_up(f"NOT TESTED: {name} is not installed. Install it, or run `make test`.")

    return find
