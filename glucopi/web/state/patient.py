"""The open patient: the recording, the user's choices, and their fit."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from glucopi.analysis import Analysis, open_window, todays_reference
from glucopi.common.errors import GlucopiError
from glucopi.control import Fit, Target
from glucopi.finding import Score, ScoredPeriod, average_target, fit_average, with_suggestion
from glucopi.metrics import PatientKind
from glucopi.peaks import Peak, Peaks, RepresentativePeak, average_peaks
from glucopi.reference import Reference
from glucopi.trace import Recording, Window, default_window

MOST_VISITS = 130
"""Five years of wearing a sensor without a pause."""
_UNDO_STEPS = 50


@dataclass(frozen=True)
class Selection:
    """A named choice of peaks, kept for comparison.

    Attributes:
        window: The days that were open, whose σ scales the peaks.
        days: Those that the peaks stand for: the window, or a part of it.
        score: For a part, that of all its peaks.
    """

    name: str
    window: Window
    days: Window
    peaks: Peaks
    fit: Fit
    score: Score | None = None

    @property
    def average(self) -> RepresentativePeak:
        """The average of its peaks."""
        return average_peaks(self.peaks)


@dataclass(frozen=True)
class Visit:
    """A period in the follow-up.

    Attributes:
        file: An id by which the browser finds its file's name. The open file's is the patient's.
    """

    period: ScoredPeriod
    file: str

    @property
    def window(self) -> Window:
        """Its days."""
        return self.period.window


@dataclass(frozen=True, eq=False)
class Patient:
    """Everything about the open patient.

    Attributes:
        recording: The whole file.
        wear_periods: Its wear periods.
        period: The days being analysed.
        peaks: The chosen peaks.
        fit: The fit of their average; None with no peaks, or if its indicators are undefined.
        history: Earlier windows and peaks, for undo.
        previous: The fit before the last change of peaks.
        reopened: The saved analysis that was opened. Its days always come back as they were saved.
        saved_reference: Its reference, which goes before the tab's.
        visits: Other periods of the same person.
        time_zone: The one that the user named for a file in UTC.
        in_utc: That file as it was read, so that another zone can be named.
    """

    recording: Recording
    wear_periods: tuple[Window, ...]
    period: ScoredPeriod
    peaks: Peaks
    fit: Fit | None
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    history: tuple[tuple[Window, Peaks], ...] = ()
    previous: Fit | None = None
    reopened: Analysis | None = None
    saved_reference: Reference | None = None
    selections: tuple[Selection, ...] = ()
    visits: tuple[Visit, ...] = ()
    label: str = ""
    comment: str = ""
    time_zone: str = ""
    in_utc: Recording | None = None

    def __post_init__(self) -> None:
        # Each of a page's callbacks unpacks its own copy, and would otherwise work them out anew.
        self.period.work_out_figures()

    @property
    def kind(self) -> PatientKind | None:
        """Who the user says the patient is."""
        return self.period.patient

    @property
    def hand_picked(self) -> bool:
        """Whether some peaks are chosen, and are not the suggested ones."""
        return bool(self.peaks) and self.peaks != self.period.suggested

    @property
    def reference(self) -> Reference | None:
        """The saved reference, if it suits these days; None for the tab's."""
        if self.reopened and not self.period.is_current:
            return self.reopened.reference
        saved = self.saved_reference
        return todays_reference(saved) if saved and not saved.has_all_peaks else saved

    @property
    def open_visit(self) -> Visit:
        """The open days as one of the follow-up's visits."""
        return Visit(self.period, self.id)

    def with_visit(self, visit: Visit) -> "Patient":
        """Add a visit, if there is room."""
        if len(self.visits) >= MOST_VISITS:
            raise GlucopiError(f"The follow-up holds {MOST_VISITS + 1} visits. Remove one first.")
        return replace(self, visits=(*self.visits, visit))

    def analysis(self, reference: Reference) -> Analysis:
        """Return the analysis as it stands. Only a saved one has a region."""
        if self.reopened and self.reopened.period is self.period:
            return replace(self.reopened, peaks=self.peaks, fit=self.fit, reference=reference)
        return Analysis(self.period, self.peaks, self.fit, None, reference)

    def target(self, peaks: Peaks) -> Target:
        """Return the average of some of this window's peaks, scaled for the model."""
        return average_target(peaks, self.period.sigma_mmol_l)

    def fit_of(self, peaks: Peaks) -> Fit | None:
        """Fit the average of some of this window's peaks, or return their saved fit."""
        saved = self.reopened
        if saved and saved.period is self.period and peaks == saved.peaks:
            return saved.fit
        return fit_average(peaks, self.period.sigma_mmol_l)

    def period_of(self, window: Window) -> ScoredPeriod:
        """Score some days of the recording, unless that has been done."""
        if window == self.period.window:
            return self.period
        if self.reopened and window == self.reopened.window:
            return self.reopened.period
        return self.score_days(window, self.recording)

    def score_days(self, window: Window, recording: Recording) -> ScoredPeriod:
        """Score some days of this patient's readings, which may be by another clock.

        The default days are opened as such, so that they tell of any newer readings.
        """
        if window == default_window(self.recording):
            return open_window(recording, patient=self.kind)
        return open_window(recording, window.first, window.last, patient=self.kind)

    def stated_as(self, kind: PatientKind | None) -> "Patient":
        """Say who the patient is. The days, peaks and fit stay."""
        period, reopened = self.period.for_patient(kind), self.reopened
        if reopened and reopened.period is self.period:
            reopened = replace(reopened, period=period)
        elif reopened:
            reopened = reopened.for_patient(kind)
        return replace(self, period=period, reopened=reopened)

    def at_visit(self, visit: ScoredPeriod) -> "Patient":
        """Return the patient as they would be with a follow-up visit open, on suggested peaks."""
        period = with_suggestion(visit.as_of_today().for_patient(self.kind))
        others = tuple(one for one in (*self.visits, self.open_visit) if one.window != visit.window)
        return replace(
            self,
            recording=period.recording,
            period=period,
            peaks=period.suggested,
            fit=period.suggested_fit,
            reopened=None,
            visits=others,
        )

    def choose(self, peaks: Iterable[Peak], period: ScoredPeriod | None = None) -> "Patient":
        """Choose other peaks, perhaps in another period, and fit them."""
        chosen = tuple(sorted(peaks, key=lambda peak: peak.start))
        history = (*self.history, (self.period.window, self.peaks))[-_UNDO_STEPS:]
        if period and period is not self.period:
            moved = replace(self._leaving_for(period.window), period=period, previous=None)
        elif chosen != self.peaks:
            moved = replace(self, previous=self.fit or self.previous)
        else:
            return self
        return replace(moved, peaks=chosen, fit=moved.fit_of(chosen), history=history)

    def _leaving_for(self, window: Window) -> "Patient":
        """Keep the open days in a follow-up that has begun, unless they are only being adjusted."""
        open_days = self.period.window
        in_follow_up = [visit.window for visit in self.visits]
        if not in_follow_up or open_days in in_follow_up:
            return self
        fewer_days = min(open_days.days, window.days)
        is_much_the_same = open_days.days_shared_with(window) > fewer_days / 2
        if is_much_the_same and window not in in_follow_up:
            return self
        # With a kind of patient, the follow-up would later say that the visit was saved as that.
        return self.with_visit(Visit(self.period.for_patient(None), self.id))
