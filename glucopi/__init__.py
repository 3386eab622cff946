"""Fit a proportional-integral control model to glucose peaks, and compare with healthy people.

The names exported here are the public interface. Modules below this one may change. Each name is
loaded when it is first used, so that ``glucopi --help`` does not wait for NumPy and pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from glucopi._version import __version__

if TYPE_CHECKING:
    from glucopi.analysis import Analysis, analyze
    from glucopi.cohort.api import Comparison, compare, tabulate
    from glucopi.common.errors import AmbiguousFileError, AnalysisError, GlucopiError, ReadError
    from glucopi.control import Fit, fit_peak, fit_peaks
    from glucopi.examples import example_export
    from glucopi.peaks import Peak
    from glucopi.readers import read
    from glucopi.reference import read_reference
    from glucopi.saved import load, save
    from glucopi.summary import summarize
    from glucopi.trace import Recording

__all__ = [
    "AmbiguousFileError",
    "Analysis",
    "AnalysisError",
    "Comparison",
    "Fit",
    "GlucopiError",
    "Peak",
    "ReadError",
    "Recording",
    "__version__",
    "analyze",
    "compare",
    "example_export",
    "fit_peak",
    "fit_peaks",
    "load",
    "read",
    "read_reference",
    "save",
    "summarize",
    "tabulate",
]
_MODULES = (
    "common.errors",
    "trace",
    "readers",
    "examples",
    "peaks",
    "control",
    "reference",
    "analysis",
    "summary",
    "saved",
    "cohort.api",
)
"""In the pipeline's order, so that the first to have a name is the one that defines it."""


def __getattr__(name: str) -> object:
    if name in __all__:
        for module in _MODULES:
            if found := getattr(import_module(f"{__name__}.{module}"), name, None):
                globals()[name] = found
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
