"""The whole pipeline: recording → window → each peak's fit → finding; and the chosen peaks' fit."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import pandas as pd

from glucopi.common import notebook
from glucopi.common.errors import AnalysisError, one_of
from glucopi.common.wording import count
from glucopi.control import UNDEFINED, Fit
from glucopi.figures.patient import fit_figure, patient_figure
from glucopi.figures.profile import profile_figure
from glucopi.figures.style import Figure, Part, as_unit, to_plotly
from glucopi.figures.trace import trace_alone
from glucopi.finding import (
    Delay,
    Finding,
    Mark,
    Panel,
    Placement,
    Region,
    ScoredPeriod,
    Strength,
    all_notices,
    choice_cautions,
    estimate_region,
    explain_distance,
    finding_cautions,
    fit_average,
    make_panel,
    place,
    score_period,
)
from glucopi.metrics import (
    DailyProfile,
    Metrics,
    PatientKind,
    Pattern,
    as_patient_kind,
    daily_profile,
)
from glucopi.peaks import (
    Peak,
    Peaks,
    Period,
    RepresentativePeak,
    Time,
    average_peaks,
    brush_peak,
    cut_period,
    parse_time,
)
from glucopi.reference import BUILTIN_NAME, Reference, builtin_reference, checked_reference
from glucopi.tables import TABLES
from glucopi.trace import (
    Day,
    Recording,
    Unit,
    Window,
    choose_window,
    newer_readings,
    why_unusable,
    window_holding,
)

if TYPE_CHECKING:
    import plotly.graph_objects as go

PeakChoice: TypeAlias = Peak | tuple[Time, Time]
_Span: TypeAlias = tuple[np.datetime64, np.datetime64]


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """One window of one recording, fitted and placed.

    Attributes:
        period: The window's readings, and its candidate peaks with their fits.
        peaks: The peaks that were averaged, in order of time.
        fit: The fit to their average; None with no peaks. ``analyze`` refuses that, but the app
            and the command line save a recording that has no usable peak, or none chosen.
        region: Where other peak choices land; None if that was skipped.
        reference: The people compared with.
    """

    period: ScoredPeriod
    peaks: tuple[Peak, ...]
    fit: Fit | None
    region: Region | None
    reference: Reference

    def __repr__(self) -> str:
        panel, simulated = self.panel(), "simulated, " if self.recording.simulated else ""
        figures = "; ".join(f"{one.name} {one.figures.strip()}" for one in panel.lines if one.value)
        return f"<Analysis: {simulated}{self.window}. {panel.headline} {figures}. {panel.basis}>"

    def _repr_html_(self) -> str:
        panel = self.panel()
        rows = [
            (one.name, f"{one.value} {one.detail}", one.range, one.words) for one in panel.lines
        ]
        return notebook.as_html(
            notebook.paragraph(panel.headline, strong=True),
            notebook.table((str(self.window), "Value", "Range", "Result"), rows),
            notebook.paragraph(f"{panel.lows} {panel.basis} {panel.disclaimer}".strip()),
            notebook.bullets(finding_cautions(self.finding)),
        )

    @property
    def recording(self) -> Recording:
        """The window's readings."""
        return self.period.recording

    @property
    def window(self) -> Window:
        """The analysed days."""
        return self.period.window

    @property
    def sigma_mmol_l(self) -> float:
        """σ, the standard deviation of the window's readings."""
        return self.period.sigma_mmol_l

    @property
    def candidates(self) -> tuple[Peak, ...]:
        """Every usable peak in the window."""
        return self.period.candidates

    @property
    def hand_picked(self) -> bool:
        """Whether the peaks are other than the suggested ones."""
        return self.peaks != self.period.suggested

    @cached_property
    def representative(self) -> RepresentativePeak | None:
        """The average of the peaks."""
        return average_peaks(self.peaks) if self.peaks else None

    @property
    def suggested_fit(self) -> Fit | None:
        """The fit to the suggested peaks; None if the window has none."""
        return self.period.suggested_fit

    @cached_property
    def finding(self) -> Finding:
        """What all of the window's peaks say."""
        return Finding(self.period, self.reference)

    @property
    def delay(self) -> Delay | None:
        """The delay score; None with no candidate, or if release 0.1 saved this analysis."""
        return self.finding.delay

    @property
    def strength(self) -> Strength | None:
        """Control strength; None where ``delay`` is."""
        return self.finding.strength

    @cached_property
    def placement(self) -> Placement:
        """The delay score's verdict, and the rank of the chosen peaks' point."""
        return place(self.finding, self.fit.point if self.fit else None)

    @property
    def metrics(self) -> Metrics:
        """The standard CGM metrics of the window, and its flags."""
        return self.period.metrics

    @property
    def patient(self) -> PatientKind | None:
        """Who the patient is stated to be; None if that was not stated."""
        return self.period.patient

    @property
    def headline(self) -> str:
        """What matters most, in the file's unit."""
        return self.panel().headline

    @property
    def mark(self) -> Mark:
        """The headline's mark: ``"alert"``, ``"tick"`` or ``"unsure"``."""
        return self.panel().mark

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        """The hours at which glucose is often low or usually high, by the patient's range."""
        return self.period.patterns

    @cached_property
    def daily_profile(self) -> DailyProfile:
        """Glucose percentiles by time of day."""
        return daily_profile(self.recording)

    @property
    def cautions(self) -> tuple[str, ...]:
        """Reasons to read this result with care."""
        apart = explain_distance(self.fit, self.period)
        about_choice = (*choice_cautions(self.peaks, self.fit), *filter(None, [apart]))
        return (*finding_cautions(self.finding), *about_choice)

    @property
    def notices(self) -> tuple[str, ...]:
        """Word of newer readings, the cautions, the metrics' caveats, and the reader's notices."""
        return all_notices(self.period, self.cautions)

    def panel(self, unit: Unit | None = None) -> Panel:
        """Put the result into words, by default in the file's unit."""
        return make_panel(self.finding, unit or self.recording.unit)

    def on_the_map(
        self, layers: Collection[str] = (), beneath: Collection[Part] = (), *, region: bool = False
    ) -> Figure:
        """Draw the indicator map, with some of the reference's other groups and further traces."""
        return patient_figure(
            self.finding, self.fit, self.region if region else None, layers, beneath
        )

    def to_pandas(self, table: str = "readings") -> pd.DataFrame:
        """Return one of the window's tables, with NaN where a figure is not known.

        Args:
            table: ``"readings"``, ``"peaks"``, ``"days"``, ``"day_parts"``, ``"episodes"``,
                ``"meals"`` or ``"insulin"``.
        """
        found = one_of(TABLES, table, "table")
        frame = pd.DataFrame(found.rows(self.period, self.peaks), columns=list(found.columns))
        return frame.fillna(np.nan).infer_objects().assign(simulated=self.recording.simulated)

    def plot(self, chart: str = "trace", *, unit: Unit | None = None) -> "go.Figure":
        """Return one of the app's charts: ``"trace"``, ``"fit"``, ``"map"`` or ``"profile"``."""
        shown = as_unit(unit or self.recording.unit)
        charts: dict[str, Callable[[], Figure]] = {
            "trace": lambda: trace_alone(self.period, self.peaks, shown),
            "fit": lambda: fit_figure(self.period, self.peaks, self.fit, shown),
            "map": lambda: self.on_the_map(region=True),
            "profile": lambda: profile_figure(self.period, shown),
        }
        return to_plotly(one_of(charts, chart, "chart")())

    def for_patient(self, patient: PatientKind | None) -> "Analysis":
        """Judge the same days, peaks and fit by another kind of patient's range and goals."""
        return replace(self, period=self.period.for_patient(patient))

    def with_region(self) -> "Analysis":
        """Add the region if it was skipped."""
        return self if self.region else replace(self, region=estimate_region(self.period))


def analyze(
    recording: Recording,
    peaks: Iterable[PeakChoice] | None = None,
    *,
    start: Day | None = None,
    end: Day | None = None,
    region: bool = True,
    reference: Reference | None = None,
    patient: PatientKind | None = None,
) -> Analysis:
    """Score all of a recording's peaks against healthy people, and fit the chosen ones' average.

    Args:
        recording: What ``glucopi.read`` returned.
        peaks: Peaks, or exact (start, end) spans of time. By default, the suggested peaks.
            They never change the delay score or the verdict.
        start: The first day to analyse. With neither day, the default window is used, or
            the days around the given peaks if they lie outside it.
        end: The last day to analyse, inclusive.
        region: Whether to refit about 200 other peak choices for their region.
        reference: The people to compare with. By default, the built-in reference.
        patient: ``"no-diabetes"``, ``"diabetes"``, ``"high-risk"`` or ``"pregnancy"``. It sets the
            target range, the goals, the flags and the headline, and changes no fit. If it is not
            stated, recently logged insulin is taken to mean diabetes.

    Raises:
        AnalysisError: There is too little data or no usable peak, or a given span is not a peak.

    Example:
        >>> import glucopi
        >>> recording = glucopi.read(glucopi.example_export("typical"))
        >>> analysis = glucopi.analyze(recording, patient="no-diabetes", region=False)
        >>> analysis.window.days, analysis.strength.verdict
        (14, 'inside')
    """
    _require_recording(recording)
    reference, patient = checked_reference(reference), as_patient_kind(patient)
    spans = None if peaks is None else _to_spans(peaks)
    if spans and start is None and end is None:
        start, end = _days_around(recording, spans)
    period = open_window(recording, start, end, patient=patient)
    chosen = require_suggestion(period) if spans is None else _resolve(period, spans)
    analysis = analyze_period(period, chosen, reference)
    return analysis.with_region() if region else analysis


def analyze_period(period: ScoredPeriod, chosen: Peaks, reference: Reference | None) -> Analysis:
    """Fit the chosen peaks' average. With no peaks there is no fit, but still a finding."""
    fit = fit_average(chosen, period.sigma_mmol_l)
    if chosen and fit is None:
        raise AnalysisError(UNDEFINED)
    return Analysis(period, chosen, fit, None, reference or builtin_reference())


def resolve_peaks(period: Period, peaks: Iterable[PeakChoice]) -> Peaks:
    """Cut the same spans of time from a period, as peaks of its own."""
    return _resolve(period, _to_spans(peaks))


def todays_reference(reference: Reference) -> Reference:
    """Return today's built-in reference for a saved copy of an older one; any other as it is."""
    return builtin_reference() if reference.name == BUILTIN_NAME else reference


def open_window(
    recording: Recording,
    start: Day | None = None,
    end: Day | None = None,
    *,
    patient: PatientKind | None = None,
    suggest: bool = True,
) -> ScoredPeriod:
    """Choose the window and score its peaks, if it holds enough data to analyse."""
    _require_recording(recording)
    window = choose_window(recording, start, end)
    if obstacle := why_unusable(recording, window):
        raise AnalysisError(obstacle)
    is_default = start is None and end is None
    newer = newer_readings(recording, window) if is_default else None
    period = score_period(cut_period(recording, window), suggest=suggest)
    return replace(period, patient=patient, newer=newer)


def score_anew(period: ScoredPeriod, *, suggest: bool = True) -> ScoredPeriod:
    """Score the readings of a saved period by today's method, for the same patient."""
    first, last = period.window.first, period.window.last
    anew = open_window(period.recording, first, last, patient=period.patient, suggest=suggest)
    return replace(anew, newer=period.newer)


def require_suggestion(period: ScoredPeriod) -> Peaks:
    """Return the suggested peaks, or say why there are none."""
    if not period.suggested:
        raise AnalysisError(why_no_peak(period))
    return period.suggested


def why_no_peak(period: Period) -> str:
    """Say that a window has no usable peak, and what to do."""
    next_step = "Choose other days, or a recording that includes meals."
    if clipped := period.clipped_peaks:
        peaks = count(clipped, "peak")
        next_step = (
            f"The sensor was at its {period.clipping_limit} in {peaks}: use one with a wider range."
        )
    return (
        f"There is no usable peak in {period.window}. A usable peak rises by at least "
        "1 mmol/L (18 mg/dL), lasts 1 to 8 hours, comes at least halfway back, and has no gap "
        f"or sensor limit in it. {next_step}"
    )


def require_analysis(analysis: object) -> None:
    """Refuse anything else, such as a table or a recording that has not been analysed."""
    if not isinstance(analysis, Analysis):
        raise TypeError("Expected an Analysis. Make one with glucopi.analyze(glucopi.read(...)).")


def _require_recording(recording: object) -> None:
    if not isinstance(recording, Recording):
        raise TypeError(
            "Expected a Recording. Read the file or DataFrame first, with glucopi.read."
        )


def _to_spans(choices: Iterable[PeakChoice]) -> list[_Span]:
    spans = []
    for number, choice in enumerate(choices, start=1):
        try:
            start, end = (choice.start, choice.end) if isinstance(choice, Peak) else choice
            spans.append((parse_time(start), parse_time(end)))
        except AnalysisError as error:
            raise AnalysisError(f"Peak {number}: {error}") from None
        except (TypeError, ValueError):
            raise AnalysisError(f"Peak {number}: give a Peak or a (start, end) pair.") from None
    if not spans:
        raise AnalysisError("No peaks were given. Give 3 to 5, or None for the suggested ones.")
    return spans


def _days_around(recording: Recording, spans: Sequence[_Span]) -> tuple[Day | None, Day | None]:
    """Return the first and last day of a window that holds some peaks; neither for the default."""
    days = np.array(spans).astype("datetime64[D]").ravel().tolist()
    window = window_holding(recording, Window(min(days), max(days)))
    return (None, None) if window == choose_window(recording) else (window.first, window.last)


def _resolve(period: Period, spans: Sequence[_Span]) -> tuple[Peak, ...]:
    peaks: list[Peak] = []
    for number, (start, end) in enumerate(spans, start=1):
        try:
            peaks.append(brush_peak(period, start, end, exact=True, chosen=peaks))
        except AnalysisError as error:
            raise AnalysisError(f"Peak {number}: {error}") from None
    return tuple(sorted(peaks, key=lambda peak: peak.start))
