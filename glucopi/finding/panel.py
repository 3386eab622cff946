"""The result as a panel: three lines under one sentence that says what matters most.

The first screen, the report and the command line all show these words. They describe and never
diagnose.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from glucopi.common.wording import capital, count, format_share
from glucopi.finding.cautions import SIMULATED
from glucopi.finding.lines import WORSE, Line, Standing, delay_line, glucose_line, strength_line
from glucopi.finding.next_step import next_step
from glucopi.finding.result import Finding
from glucopi.finding.scored import ScoredPeriod
from glucopi.finding.trimmed import CONFIDENCE
from glucopi.metrics import VERY_HIGH, VERY_LOW, Metrics, band_limits
from glucopi.reference import FEWEST_SCORED_PEAKS
from glucopi.trace import Unit

Mark: TypeAlias = Literal["alert", "tick", "unsure"]

_SOME_LOW = (
    "Low readings are common without diabetes. They matter in someone who has symptoms, or takes "
    "insulin or a sulfonylurea."
)


@dataclass(frozen=True)
class Panel:
    """A finding in words.

    Attributes:
        headline: What matters most: lows, then highs, then weaker or slower control.
        mark: A tick needs both model lines inside, no serious flag, and five days of readings.
        lines: Glucose, control strength and recovery delay.
        basis: The peaks that the last two lines rest on.
        next_step: What the reader can do.
        remark: What a flag that is no alarm means; empty without one.
        cautions: What changes the reading.
        can_reanalyze: Whether analysing the same readings anew would say more.
    """

    headline: str
    mark: Mark
    lines: tuple[Line, ...]
    basis: str
    next_step: str
    remark: str
    cautions: tuple[str, ...]
    can_reanalyze: bool = False

    @property
    def disclaimer(self) -> str:
        """What the result is not."""
        is_any_inside = any(line.standing == "inside" for line in self.lines[1:])
        could_reassure = is_any_inside and self.mark != "alert"
        return "A research method, not a diagnosis." + could_reassure * (
            " It does not rule out disease."
        )


def make_panel(finding: Finding, unit: Unit) -> Panel:
    """Put a finding into words."""
    period = finding.period
    model = (strength_line(finding.strength), delay_line(finding.delay))
    mark: Mark
    if alerts := [*filter(None, (glucose_alert(period.metrics, unit), _control_alert(model)))]:
        headline, mark = ", and ".join(alerts), "alert"
    elif period.is_short:
        headline, mark = "too few days of readings to judge glucose control", "unsure"
    elif _those(model, "inside") == [*model]:
        headline = "control strength and recovery delay are both within the healthy range"
        mark = "tick"
    else:
        headline, mark = _open_question(model), "unsure"
    has_some_low = "some_low" in period.metrics.flags
    if has_some_low and mark != "alert":
        lows = format_share(period.metrics.below_range_percent)
        headline += f"; {lows} of readings are low"
    return Panel(
        f"{capital(headline)}.",
        mark,
        (glucose_line(period.metrics, unit), *model),
        _basis(period),
        next_step(finding),
        _SOME_LOW * has_some_low,
        tuple(caution for caution in finding.cautions if caution != SIMULATED),
    )


def glucose_alert(metrics: Metrics, unit: Unit) -> str:
    """Say how much of the time glucose is low or high; nothing without a serious flag."""
    sides = {
        "low": (metrics.below_range_percent, "very_low_percent", VERY_LOW),
        "high": (metrics.above_range_percent, "very_high_percent", VERY_HIGH),
    }
    said: list[str] = []
    for flag, (percent, severe, band) in sides.items():
        if flag in metrics.flags:
            limit = band_limits(band, band, unit).replace("<", "under").replace(">", "over")
            worst = f" ({format_share(getattr(metrics, severe))} {limit} {unit})"
            is_known = metrics.misses(severe) and metrics.can_tell(band, band)
            of_what = "" if said else " of the time"
            said.append(f"{flag} {format_share(percent)}{of_what}{worst * is_known}")
    return f"glucose is {' and '.join(said)}" if said else ""


def describe_left_out(period: ScoredPeriod) -> str:
    """Count the rises that are not scored; nothing if there are none."""
    if not period.left_out:
        return ""
    tallest = max(rise.peak.height_mmol_l for rise in period.left_out)
    has_largest = all(peak.height_mmol_l < tallest for peak in period.fitted)
    largest = ", the largest included" * (has_largest and bool(period.fitted))
    return f"{count(len(period.left_out), 'rise')} left out{largest}"


def _control_alert(model: Sequence[Line]) -> str:
    if not (outside := _those(model, "outside")):
        return ""
    said = f"control is {_worse(outside)} than in healthy people"
    if inside := _those(model, "inside"):
        return f"{said}, but not {_worse(inside)}: the two measures disagree"
    if leaning := _those(model, "leans outside"):
        return f"{said} and leans {_worse(leaning)}"
    undecided = [line for line in model if line not in outside]
    return f"{said}, but not clearly {_worse(undecided)}" if undecided else said


def _open_question(model: Sequence[Line]) -> str:
    """Say what is known when neither line is outside, and they are not both inside."""
    if _those(model, "too few"):
        return "too few peaks to judge glucose control"
    if leaning := _those(model, "leans outside"):
        return f"control leans {_worse(leaning)}, but there are too few peaks to be sure"
    if inside := _those(model, "inside"):
        (other,) = (line for line in model if line not in inside)
        doubt = "is near its limit" if other.standing == "near" else "needs more peaks to be sure"
        return f"{inside[0].name.lower()} is within the healthy range; {other.name.lower()} {doubt}"
    if _those(model, "uncertain"):
        return "too few peaks to be sure of glucose control"
    return "control strength and recovery delay are both near the healthy limit"


def _basis(period: ScoredPeriod) -> str:
    peaks, left_out = len(period.fitted), describe_left_out(period)
    left_out = f" ({left_out})" if left_out else ""
    if peaks < FEWEST_SCORED_PEAKS:
        return (
            f"Strength and delay need {FEWEST_SCORED_PEAKS} usable peaks, and these days hold "
            f"{peaks or 'none'}{left_out}."
        )
    return f"Strength and delay rest on {peaks} peaks{left_out}, with {CONFIDENCE:.0%} intervals."


def _those(lines: Sequence[Line], standing: Standing) -> list[Line]:
    return [line for line in lines if line.standing == standing]


def _worse(lines: Sequence[Line]) -> str:
    return " and ".join(WORSE[line.name] for line in lines)
