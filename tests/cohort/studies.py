"""Made-up people and small simulated studies."""

import io
import itertools
import zipfile
from functools import cache

import pandas as pd

import glucopi
from glucopi.analysis import open_window
from glucopi.cohort.api import Comparison
from glucopi.cohort.compare import compare_design
from glucopi.cohort.intake import Measured, Subject, design_of, measure
from glucopi.common.arrays import DAY
from glucopi.finding import Gain, Score
from tests.builders import as_table, days, ring_reference, worn

_serials = itertools.count()
LEVEL = as_table(worn(0, 1))
"""Two days with no peak."""


def measured(score, mean=5.0, sd=1.0, tight=90.0, peaks=20, first_day=0, length=14, **flags):
    """A recording with these figures, whose interval is about ± 0.02; with None, no usable peak.

    Its strength is about 100% at a score of 0, and falls as the score rises.
    """
    error = 0.01 if peaks >= 5 else None
    own, gain, trimmed = None, None, (peaks, tuple(range(peaks)), error)
    if score is not None:
        own, gain = Score(*trimmed, (0.0, score)), Gain(*trimmed, -2.5 - score)
    glucose = _level_endpoints() | {
        "mean_mmol_l": mean,
        "sd_mmol_l": sd,
        "tight_range_percent": tight,
    }
    window = days(first_day, first_day + length - 1)
    return Measured(window, own, gain, glucose, length, b"%d" % next(_serials), **flags)


@cache
def _level_endpoints():
    return measure(open_window(worn(0, 1))).glucose


def person(group, *figures, numbers=None, second=None, **more):
    """The rows of someone who has one recording, and perhaps a second."""
    name = f"P{next(_serials):05}"
    recordings = [measured(*figures, **more), *filter(None, [second])]
    return [
        (Subject(f"{name}-{n}.csv", name, "", group, numbers or {}), one)
        for n, one in enumerate(recordings)
    ]


def compared(rows, control="", reference=None, **choices):
    """Compare some pairs of a subject and a measured recording."""
    results = compare_design(design_of(rows, **choices), control, reference or ring_reference())
    return Comparison(**vars(results))


def export(name, seed):
    """The first four days of a simulated example, which are quick to analyse."""
    return b"".join(glucopi.example_export(name, seed).splitlines(keepends=True)[: 2 + 4 * 96])


def study(each=5):
    """The files of a study of simulated healthy and slow people, by their paths."""
    files, rows = {}, ["file,subject,group,age"]
    for group, name in (("healthy", "typical"), ("slow", "slow-recovery")):
        for seed in range(each):
            files[path := f"{group}/{group[0]}{seed}.csv"] = export(name, seed)
            rows.append(f"{path},{group[0].upper()}{seed},{group},{20 + len(rows)}")
    return {"subjects.csv": "\n".join(rows).encode() + b"\n", **files}


def long_table(each=2, visits=1):
    """The same kind of study as one table. Later visits have other readings, a month apart."""
    parts = []
    for group, name in (("healthy", "typical"), ("slow", "slow-recovery")):
        for seed, visit in itertools.product(range(each), range(visits)):
            own = glucopi.read(export(name, seed + 100 * visit))
            table = pd.DataFrame({"time": own.times + 30 * visit * DAY, "gl": own.values})
            labels = {"id": f"{group[0].upper()}{seed}", "group": group, "visit": visit}
            parts.append(table.assign(**labels, age=20 + seed, simulated=True))
    return pd.concat(parts).drop(columns=["visit"] if visits == 1 else [])


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def zipped(files, top=""):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member_content in files.items():
            archive.writestr(top + name, member_content)
    return content.getvalue()
