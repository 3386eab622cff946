"""The commands' output for people."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from glucopi.analysis import Analysis
from glucopi.cohort.api import Comparison
from glucopi.cohort.present import Section, report
from glucopi.common.wording import count, format_share
from glucopi.finding import REGION_SHARE, describe_peaks
from glucopi.metrics import describe_episodes, largest_patterns
from glucopi.trace import Recording, format_glucose

_LABEL_WIDTH = 17
_WIDTH = 100


class Description(NamedTuple):
    """A recording's result as labelled lines. A line with no text is left out."""

    lines: list[tuple[str, str]]
    notes: Sequence[str]
    simulated: bool

    def under(self, title: str) -> str:
        """Lay the lines out under a title."""
        laid_out = [f"{title} (simulated)" if self.simulated else title]
        for label, text in [*self.lines, *(("Note", note) for note in self.notes)]:
            laid_out += textwrap.wrap(
                _for_any_console(text),
                width=_WIDTH,
                initial_indent=f"  {label:{_LABEL_WIDTH}} ",
                subsequent_indent=" " * (_LABEL_WIDTH + 3),
                break_long_words=False,
                break_on_hyphens=False,
            )
        return "\n".join(laid_out) + "\n"


def describe_recording(recording: Recording) -> Description:
    """Word the result of ``inspect``."""
    cadence, mean = round(recording.cadence_minutes, 1), recording.measured_mean_mmol_l
    every = f", every {cadence:g} min" if cadence > 0 else ""
    lines = [
        ("Format", recording.source_name),
        ("Readings", f"{len(recording):,} in {recording.unit}{every}"),
        ("First", str(recording.times[0]).replace("T", " ")),
        ("Last", str(recording.times[-1]).replace("T", " ")),
        ("Mean", format_glucose(mean, recording.unit) if mean else ""),
    ]
    return Description(lines, recording.notices, recording.simulated)


def describe_analysis(analysis: Analysis, saved_as: str = "") -> Description:
    """Word the result of ``analyze``."""
    panel, metrics, window = analysis.panel(), analysis.metrics, analysis.window
    bands = (f"{band.name.lower()} {format_share(band.percent)}" for band in metrics.shares.bands)
    variability = (
        f"CV {metrics.cv_percent:.0f}%; GMI {metrics.gmi_percent:.1f}% "
        f"({metrics.gmi_mmol_mol:.0f} mmol/mol)"
    )
    again = " --reanalyze gives strength and delay." if panel.can_reanalyze else ""
    question = f" {panel.question} Say so with --patient." if panel.question else ""
    patterns = (pattern.sentence for pattern in largest_patterns(analysis.patterns))
    lines = [
        ("Result", panel.headline),
        ("Patient", f"{metrics.wearer.name}.{question}"),
        ("Lows", panel.lows),
        ("Patterns", " ".join(patterns)),
        *((line.name, line.sentence) for line in panel.lines),
        ("Basis", f"{panel.basis} {panel.disclaimer}"),
        ("Next", panel.next_step + again),
        ("Time", ", ".join(bands)),
        ("Episodes", describe_episodes(metrics)),
        ("Other metrics", variability),
        ("Typical peak", describe_peaks(analysis.finding, analysis.recording.unit)),
        ("Reference", analysis.placement.reference),
        ("Window", f"{window.first} to {window.last}, {int(metrics.coverage_percent)}% covered"),
        *_average_fit(analysis),
        ("Saved", saved_as),
    ]
    return Description(lines, analysis.notices, analysis.recording.simulated)


def _average_fit(analysis: Analysis) -> list[tuple[str, str]]:
    fit = analysis.fit
    if fit is None:
        return []
    region = analysis.region
    p_range, i_range = region.ranges if region and region.ellipse else (None, None)
    chosen = f"{len(analysis.peaks)} {'picked by hand' if analysis.hand_picked else 'suggested'}"
    candidates = count(len(analysis.candidates), "candidate")
    return [
        ("Averaged", f"{chosen}, of {candidates}; mismatch {fit.mismatch:.3f}"),
        ("Immediate (P)", _indicator(fit.p_indicator, p_range)),
        ("Delayed (I)", _indicator(fit.i_indicator, i_range)),
    ]


def _indicator(value: float, spread: tuple[float, float] | None) -> str:
    if spread is None:
        return f"{value:z.2f}"
    low, high = spread
    return f"{value:z.2f} ({low:z.2f} to {high:z.2f} for {REGION_SHARE:.0%} of peak choices)"


def describe_comparison(comparison: Comparison) -> str:
    """Lay out the result of ``compare``."""
    methods = "Methods\n" + textwrap.fill(comparison.methods, _WIDTH)
    return _for_any_console("\n\n".join([*map(_section, report.sections(comparison)), methods]))


def describe_design(comparison: Comparison) -> str:
    """Lay out only its people by group and visit."""
    return _section(report.design_section(comparison.design, comparison.control.name))


def _section(section: Section) -> str:
    words = textwrap.wrap(section.text, _WIDTH)
    return "\n".join([section.title, *words, "", *_table([section.columns, *section.rows])])


def _table(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _for_any_console(text: str) -> str:
    """A Windows console has no true minus sign."""
    return text.replace("−", "-")
