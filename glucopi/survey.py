"""Everything about a window that does not depend on which peaks are chosen."""

from dataclasses import dataclass

from glucopi.grid import Segment, to_grid
from glucopi.peaks import Peak, find_candidates
from glucopi.recording import Recording
from glucopi.suggest import suggest_peaks
from glucopi.window import Window


@dataclass(frozen=True, eq=False)
class Survey:
    """A window's readings, their grid and σ, its candidate peaks and the suggested ones."""

    recording: Recording
    window: Window
    segments: tuple[Segment, ...]
    sigma_mmol_l: float
    candidates: tuple[Peak, ...]
    suggested: tuple[Peak, ...]


def survey_window(recording: Recording, window: Window) -> Survey:
    """Cut a recording to a window that holds readings, and look for peaks in it."""
    readings = recording.between(window.start, window.stop)
    segments = to_grid(readings)
    sigma = float(readings.glucose_mmol_l.std(ddof=1)) if len(readings) > 1 else 0.0
    candidates = find_candidates(segments, sigma)
    return Survey(readings, window, segments, sigma, candidates, suggest_peaks(candidates))
