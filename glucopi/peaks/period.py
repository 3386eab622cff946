"""Everything about a window that does not depend on which peaks are chosen."""

from dataclasses import dataclass

from glucopi.peaks.find import CLIPPED, Peak, find_rises
from glucopi.trace import Recording, Segment, Window, to_grid


@dataclass(frozen=True, eq=False)
class Period:
    """A window's readings, their grid and σ, and its candidate peaks."""

    recording: Recording
    window: Window
    segments: tuple[Segment, ...]
    sigma_mmol_l: float
    candidates: tuple[Peak, ...]

    @property
    def clipped_peaks(self) -> int:
        """The number of peaks that are no candidates because the sensor was at a limit."""
        touched = [segment for segment in self.segments if segment.clipped.any()]
        return sum(rise.obstacle == CLIPPED for rise in find_rises(touched, self.sigma_mmol_l))


def cut_period(recording: Recording, window: Window) -> Period:
    """Cut a recording to a window that holds readings, and look for peaks in it."""
    readings = recording.between(window.start, window.stop)
    segments = to_grid(readings)
    sigma = float(readings.glucose_mmol_l.std(ddof=1)) if len(readings) > 1 else 0.0
    candidates = tuple(peak for peak, obstacle in find_rises(segments, sigma) if not obstacle)
    return Period(readings, window, segments, sigma, candidates)
