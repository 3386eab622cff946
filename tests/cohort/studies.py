"""Made-up people and small simulated studies."""

import io
import itertools
import zipfile

import pandas as pd

import glucopi
from glucopi.cohort import Measured, Member, Subject
from glucopi.common.arrays import DAY
from glucopi.finding import Gain, Score
from tests.builders import as_table, days, worn

_serials = itertools.count()
LEVEL = as_table(worn(0, 1))
"""Two days with no peak."""


def measured(score, mean=5.0, sd=1.0, tight=90.0, peaks=20, **flags):
    """A recording with these figures, whose interval is about ± 0.02; with None, no usable peak.

    Its strength is about 100% at a score of 0, and falls as the score rises.
    """
    error = 0.01 if peaks >= 5 else None
    own, gain, trimmed = None, None, (peaks, tuple(range(peaks)), error)
    if score is not None:
        own, gain = Score(*trimmed, (0.0, score)), Gain(*trimmed, -2.5 - score)
    return Measured(days(0, 13), own, gain, mean, sd, tight, 14, b"%d" % next(_serials), **flags)


def member(group, *figures, numbers=None, second=None, **more):
    name = f"P{next(_serials):04}"
    subject = Subject(f"{name}.csv", name, "", group, numbers or {})
    return Member(subject, measured(*figures, **more), second)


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
    return pd.concat(parts).drop(columns=["visit"] * (visits == 1))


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
