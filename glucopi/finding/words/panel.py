"""The result as a panel: three lines under one sentence that says what matters most.

The first screen, the report and the command line all show these words. They describe and never
diagnose.
"""

from dataclasses import dataclass

from glucopi.common.wording import count
from glucopi.finding.result import Finding
from glucopi.finding.scored import ScoredPeriod
from glucopi.finding.trimmed import CONFIDENCE
from glucopi.finding.words.cautions import SIMULATED, finding_cautions
from glucopi.finding.words.headline import Mark, choose_mark, write_headline
from glucopi.finding.words.lines import Line, glucose_line, model_lines
from glucopi.finding.words.next_step import next_step
from glucopi.metrics import describe_lows
from glucopi.reference import FEWEST_SCORED_PEAKS
from glucopi.trace import Unit

DIABETES_QUESTION = "Does this patient have diabetes? It changes what these lows mean."


@dataclass(frozen=True)
class Panel:
    """A finding in words.

    Attributes:
        headline: What matters most, by the rules of ``words/headline.py``.
        lines: Glucose, control strength and recovery delay.
        lows: The line on lows; empty with no low episode.
        basis: The peaks that the last two lines rest on.
        next_step: What the reader can do.
        wants_more_days: Whether that is only to get more days of readings.
        question: What the user must say before the result can be read; usually nothing.
        disclaimer: What the result is not.
        cautions: What changes the reading.
        can_reanalyze: Whether analysing the same readings anew would say more.
    """

    headline: str
    mark: Mark
    lines: tuple[Line, ...]
    lows: str
    basis: str
    next_step: str
    wants_more_days: bool
    question: str
    disclaimer: str
    cautions: tuple[str, ...]
    can_reanalyze: bool = False


def make_panel(finding: Finding, unit: Unit) -> Panel:
    """Put a finding into words."""
    period, metrics = finding.period, finding.period.metrics
    model = model_lines(finding.strength, finding.delay, period.wearer)
    mark = choose_mark(period, model)
    step = next_step(finding)
    depends_on_diabetes = period.wearer.kind is None and "some_low" in metrics.flags
    return Panel(
        headline=write_headline(period, model, mark, unit),
        mark=mark,
        lines=(glucose_line(metrics, unit), *model),
        lows=describe_lows(metrics, unit),
        basis=_basis(period),
        next_step=step.words,
        wants_more_days=step.is_more_days,
        question=DIABETES_QUESTION if depends_on_diabetes else "",
        disclaimer=_disclaimer(period, model, mark),
        cautions=tuple(caution for caution in finding_cautions(finding) if caution != SIMULATED),
    )


def describe_left_out(period: ScoredPeriod) -> str:
    """Count the rises that are not scored; nothing if there are none."""
    if not period.left_out:
        return ""
    said = f"{count(len(period.left_out), 'rise')} left out"
    tallest = max(rise.peak.height_mmol_l for rise in period.left_out)
    if period.fitted and all(peak.height_mmol_l < tallest for peak in period.fitted):
        link = "among them" if len(period.left_out) > 1 else "which is"
        return f"{said}, {link} the largest"
    return said


def _basis(period: ScoredPeriod) -> str:
    peaks, left_out = len(period.fitted), describe_left_out(period)
    left_out = f" ({left_out})" if left_out else ""
    if peaks < FEWEST_SCORED_PEAKS:
        return (
            f"Strength and delay need {FEWEST_SCORED_PEAKS} usable peaks, and these days hold "
            f"{peaks or 'none'}{left_out}."
        )
    return f"Strength and delay rest on {peaks} peaks{left_out}, with {CONFIDENCE:.0%} intervals."


def _disclaimer(period: ScoredPeriod, model: tuple[Line, Line], mark: Mark) -> str:
    research = "A research method, not a diagnosis."
    if period.wearer.has_diabetes:
        return f"Goals are individual; these are the consensus's. {research}"
    could_reassure = mark != "alert" and any(line.standing == "inside" for line in model)
    return f"{research} It does not rule out disease." if could_reassure else research
