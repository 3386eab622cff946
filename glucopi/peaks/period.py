"""Everything about a window that does not depend on which peaks are chosen."""

from dataclasses import dataclass

from glucopi.peaks.find import CLIPPED, Peak, Rise, find_rises
from glucopi.trace import EITHER_LIMIT, Recording, Segment, Window, to_grid


@dataclass(frozen=True, eq=False)
class Period:
    """A window's readings, their grid and σ, their rises, and the candidate peaks among those."""

    recording: Recording
    window: Window
    segments: tuple[Segment, ...]
    sigma_mmol_l: float
    rises: tuple[Rise, ...]
    candidates: tuple[Peak, ...]

    @property
    def clipped_peaks(self) -> int:
        """The number of peaks that are no candidates because the sensor was at a limit."""
        return len(self._limits_in_peaks)

    @property
    def clipping_limit(self) -> str:
        """The limit that those peaks reached, such as ``upper limit``."""
        limits = set(self._limits_in_peaks)
        return limits.pop() if len(limits) == 1 else EITHER_LIMIT

    @property
    def _limits_in_peaks(self) -> list[str]:
        obstacles = [rise.obstacle for rise in self.rises]
        return [why.removeprefix(CLIPPED).strip() for why in obstacles if why.startswith(CLIPPED)]


def cut_period(recording: Recording, window: Window) -> Period:
    """Cut a recording to a window that holds readings, and look for peaks in it."""
    readings = recording.between(window.start, window.stop)
    segments = to_grid(readings)
    sigma = float(readings.glucose_mmol_l.std(ddof=1)) if len(readings) > 1 else 0.0
    rises = tuple(find_rises(segments, sigma))
    candidates = tuple(peak for peak, obstacle in rises if not obstacle)
    return Period(readings, window, segments, sigma, rises, candidates)
