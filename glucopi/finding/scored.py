"""All that follows from a window alone. No choice of peaks and no reference changes it."""

from collections.abc import Collection
from dataclasses import dataclass, fields, replace
from functools import cached_property
from statistics import median
from typing import ClassVar, Literal, Self, TypeAlias

from glucopi.control import Fit
from glucopi.finding.delay import Score, score_points
from glucopi.finding.strength import Gain, mean_gain, peak_gain
from glucopi.finding.suggest import fit_average, fit_averages, suggest_peaks
from glucopi.metrics import (
    DayFigures,
    Episode,
    Flag,
    Meal,
    Metrics,
    PatientKind,
    Pattern,
    Wearer,
    compute_metrics,
    figures_by_day,
    find_meals,
    find_patterns,
)
from glucopi.peaks import Peak, Peaks, Period, Rise
from glucopi.reference import TypicalPeak
from glucopi.trace import FEWEST_DAYS, NewerReadings, days_of_readings

Role: TypeAlias = Literal["kept", "set aside"]


@dataclass(frozen=True, eq=False)
class ScoredPeriod(Period):
    """A period with each of its candidates fitted alone.

    Attributes:
        fits: One for each candidate, None where the indicators are undefined.
        suggested: The suggested peaks; none if no candidate has a fit.
        suggested_fit: The fit of their average.
        patient: Who the user says the patient is; None if that is not stated.
        newer: The file's later readings, if these are its default days.
        saved_flags: The flags that a saved analysis had. They stand until the patient changes.
        is_current: Whether this is by today's method. ``glucopi.earlier`` has the other kind.
        remarks: What a reader must know about its method.
    """

    fits: tuple[Fit | None, ...]
    suggested: Peaks
    suggested_fit: Fit | None
    patient: PatientKind | None = None
    newer: NewerReadings | None = None
    saved_flags: tuple[Flag, ...] | None = None
    is_current: ClassVar[bool] = True
    remarks: ClassVar[tuple[str, ...]] = ()

    def as_of_today(self) -> "ScoredPeriod":
        """Return these days by today's method, to compare like with like."""
        return self

    def for_patient(self, patient: PatientKind | None) -> Self:
        """Judge the same days by another kind of patient's range and goals. No fit changes."""
        if patient == self.patient:
            return self
        return replace(self, patient=patient, saved_flags=None)

    def work_out_figures(self) -> None:
        """Work out now what every page shows, so that a stored copy of this period has it."""
        for figure in ("metrics", "score", "gain", "days"):
            getattr(self, figure)

    def fit_alone(self, peak: Peak) -> Fit | None:
        """Return one peak's own fit. A scored peak has it already."""
        return self.fitted.get(peak) or fit_average([peak], self.sigma_mmol_l)

    @cached_property
    def days(self) -> float:
        """The days that the readings add up to, to one decimal."""
        return round(days_of_readings(self.recording.times), 1)

    @property
    def is_short(self) -> bool:
        """Whether other days might well give another result."""
        return self.days < FEWEST_DAYS

    @property
    def is_mostly_clipped(self) -> bool:
        """Whether more peaks were lost to the sensor's limit than were scored."""
        return self.clipped_peaks > len(self.fitted)

    @cached_property
    def fitted(self) -> dict[Peak, Fit]:
        """The peaks that the score rests on, with their fits."""
        pairs = zip(self.candidates, self.fits, strict=False)
        return {peak: fit for peak, fit in pairs if fit}

    @property
    def usable(self) -> Peaks:
        """The same peaks, without their fits."""
        return tuple(self.fitted)

    @cached_property
    def score(self) -> Score | None:
        """The delay score; None if no peak has a fit."""
        return score_points([fit.point for fit in self.fitted.values()])

    @cached_property
    def gain(self) -> Gain | None:
        """The gain behind control strength; None if no peak has a fit."""
        return mean_gain([peak_gain(peak, fit) for peak, fit in self.fitted.items()])

    @cached_property
    def metrics(self) -> Metrics:
        """The standard CGM metrics."""
        metrics = compute_metrics(self.recording, self.window, self.patient)
        return metrics if self.saved_flags is None else replace(metrics, flags=self.saved_flags)

    @property
    def wearer(self) -> Wearer:
        """Who the patient is stated or assumed to be."""
        return self.metrics.wearer

    @property
    def episodes(self) -> tuple[Episode, ...]:
        """The episodes of every kind, in order of their start."""
        return self.metrics.workings.episodes

    @cached_property
    def meals(self) -> list[Meal]:
        """What glucose did after each logged meal."""
        return find_meals(self.recording, self.episodes)

    @cached_property
    def patterns(self) -> tuple[Pattern, ...]:
        """The hours at which glucose is often low, or usually high."""
        return find_patterns(self.recording, self.wearer)

    @cached_property
    def by_day(self) -> list[DayFigures]:
        """Each calendar day's figures."""
        return figures_by_day(self.recording, self.window, self.wearer)

    @cached_property
    def roles(self) -> dict[Peak, Role]:
        """What the delay score did with each peak that has a fit."""
        kept = self.score.kept if self.score else ()
        return {peak: "kept" if at in kept else "set aside" for at, peak in enumerate(self.fitted)}

    @cached_property
    def left_out(self) -> tuple[Rise, ...]:
        """The rises that neither strength nor delay rests on, each with the reason."""
        scored = {peak.start for peak in self.fitted}
        return tuple(
            Rise(peak, obstacle or "the model cannot be fitted to it")
            for peak, obstacle in self.rises
            if peak.start not in scored
        )

    @property
    def typical_peak(self) -> TypicalPeak | None:
        """The median rise and the median duration of the scored peaks."""
        return typical_of(self.fitted)


def typical_of(peaks: Collection[Peak]) -> TypicalPeak | None:
    """Return the median rise and the median duration of some peaks; None if there are none."""
    if not peaks:
        return None
    rise = median(peak.height_mmol_l for peak in peaks)
    return TypicalPeak(rise, float(median(peak.width_minutes for peak in peaks)))


def score_period(period: Period, *, suggest: bool = True) -> ScoredPeriod:
    """Fit each candidate alone. Suggesting peaks takes as long again, so it can be left out."""
    fits = tuple(fit_averages([[peak] for peak in period.candidates], period.sigma_mmol_l))
    unscored = {field.name: getattr(period, field.name) for field in fields(Period)}
    scored = ScoredPeriod(**unscored, fits=fits, suggested=(), suggested_fit=None)
    return with_suggestion(scored) if suggest else scored


def with_suggestion(period: ScoredPeriod) -> ScoredPeriod:
    """Suggest peaks for a period that was scored without."""
    sigma = period.sigma_mmol_l
    suggested = suggest_peaks(dict(zip(period.candidates, period.fits, strict=True)), sigma)
    return replace(period, suggested=suggested, suggested_fit=fit_average(suggested, sigma))
