"""Real recordings that live beside the repository and are never committed."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
EXPORTS = SHARED / "exports"
COHORTS = SHARED / "cohorts"
TYPE1 = SHARED / "type1"

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="needs the real recordings in ../shared, which is absent"
)
