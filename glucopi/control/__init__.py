"""The proportional-integral control model, and the descent that fits it to a peak."""

from glucopi.control.fit import (
    POOR_MISMATCH,
    UNDEFINED,
    Fit,
    Iterate,
    StopReason,
    descent_path,
    fit_peak,
    fit_peaks,
    fit_targets,
)
from glucopi.control.jit import compiled
from glucopi.control.model import (
    ADDED_POINTS,
    MOST_PEAK_VALUES,
    Parameters,
    Response,
    Surface,
    Target,
    mismatch_surface,
    scale_peak,
    simulate,
)

__all__ = [
    "ADDED_POINTS",
    "MOST_PEAK_VALUES",
    "POOR_MISMATCH",
    "UNDEFINED",
    "Fit",
    "Iterate",
    "Parameters",
    "Response",
    "StopReason",
    "Surface",
    "Target",
    "compiled",
    "descent_path",
    "fit_peak",
    "fit_peaks",
    "fit_targets",
    "mismatch_surface",
    "scale_peak",
    "simulate",
]
