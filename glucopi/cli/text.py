"""The commands' output for people."""

import textwrap
from collections.abc import Iterable

from glucopi.analysis import Analysis
from glucopi.cohort.api import Comparison
from glucopi.cohort.present import Section, report
from glucopi.common.wording import count, format_share
from glucopi.finding import describe_peaks
from glucopi.metrics import describe_episodes, largest_patterns
from glucopi.summary import Summary, summarize_region
from glucopi.trace import format_glucose

_LABEL_WIDTH = 17
_WIDTH = 100


def describe_recording(result: Summary) -> str:
    """Lay out the result of ``inspect``."""
    cadence, mean = result["cadence_minutes"], result["mean_mmol_l"]
    every = f", every {cadence:g} min" if cadence else ""
    return _block(
        result["file"] + (" (simulated)" if result["simulated"] else ""),
        ("Format", result["source_name"]),
        ("Readings", f"{result['readings']:,} in {result['unit']}{every}"),
        ("First", result["first"].replace("T", " ")),
        ("Last", result["last"].replace("T", " ")),
        ("Mean", format_glucose(mean, result["unit"]) if mean else ""),
        notes=result["notices"],
    )


def describe_analysis(file: str, analysis: Analysis, saved: str = "") -> str:
    """Lay out the result of ``analyze``."""
    panel, metrics, window = analysis.panel(), analysis.metrics, analysis.window
    bands = (f"{band.name.lower()} {format_share(band.percent)}" for band in metrics.shares.bands)
    variability = (
        f"CV {metrics.cv_percent:.0f}%; GMI {metrics.gmi_percent:.1f}% "
        f"({metrics.gmi_mmol_mol:.0f} mmol/mol)"
    )
    again = " --reanalyze gives strength and delay." if panel.can_reanalyze else ""
    question = f" {panel.question} Say so with --patient." if panel.question else ""
    patterns = (pattern.sentence for pattern in largest_patterns(analysis.patterns))
    return _block(
        file + (" (simulated)" if analysis.recording.simulated else ""),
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
        ("Saved", saved),
        notes=analysis.notices,
    ).replace("−", "-")  # a Windows console has no true minus sign


def _average_fit(analysis: Analysis) -> list[tuple[str, str]]:
    fit = analysis.fit
    if fit is None:
        return []
    region = summarize_region(analysis.region)

    def indicator(axis: str, value: float) -> str:
        if not region:
            return f"{value:z.2f}"
        low, high = region[f"{axis}_range"]
        return f"{value:z.2f} ({low:z.2f} to {high:z.2f} for {region['share']:.0%} of peak choices)"

    chosen = f"{len(analysis.peaks)} {'picked by hand' if analysis.hand_picked else 'suggested'}"
    candidates = count(len(analysis.candidates), "candidate")
    return [
        ("Averaged", f"{chosen}, of {candidates}; mismatch {fit.mismatch:.3f}"),
        ("Immediate (P)", indicator("p", fit.p_indicator)),
        ("Delayed (I)", indicator("i", fit.i_indicator)),
    ]


def describe_comparison(comparison: Comparison) -> str:
    """Lay out the result of ``compare``."""
    methods = "Methods\n" + textwrap.fill(comparison.methods, _WIDTH)
    return "\n\n".join([*map(_section, report.sections(comparison)), methods]).replace("−", "-")


def describe_design(comparison: Comparison) -> str:
    """Lay out only its people by group and visit."""
    return _section(report.design_section(comparison.design, comparison.control.name))


def _section(section: Section) -> str:
    words = textwrap.wrap(section.text, _WIDTH)
    return "\n".join([section.title, *words, "", *_table([section.columns, *section.rows])])


def _table(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _block(title: str, *rows: tuple[str, str], notes: Iterable[str]) -> str:
    lines = [title]
    for label, value in (*rows, *(("Note", note) for note in notes)):
        lines += textwrap.wrap(
            value,
            width=_WIDTH,
            initial_indent=f"  {label:{_LABEL_WIDTH}} ",
            subsequent_indent=" " * (_LABEL_WIDTH + 3),
            break_long_words=False,
            break_on_hyphens=False,
        )
    return "\n".join(lines) + "\n"
