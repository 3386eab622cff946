"""Small made-up recordings, peaks and references whose right answers can be worked by hand."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cache, partial

import numpy as np

import glucopi
from glucopi.analysis import Analysis, open_window
from glucopi.entrance import analysis_of, open_file
from glucopi.finding.region import Region
from glucopi.peaks.find import Peak
from glucopi.reference.people import Person, Reference
from glucopi.trace.recording import Recording
from glucopi.trace.window import Window

START = datetime(2025, 3, 3)
HILL = (5.0, 6.0, 7.5, 8.5, 7.5, 6.3, 5.5, 5.0)
"""A clean peak of 1 h 45 min that rises by 3.5 mmol/L."""


def at(sample):
    """The time of a 15-minute sample, counted from START."""
    return START + timedelta(minutes=15 * sample)


def day(number):
    """A date, counted from START."""
    return date.fromordinal(START.toordinal() + number)


def days(first, last):
    return Window(day(first), day(last))


def moments(*times):
    return np.array(times, dtype="datetime64[s]")


def recording(values, *, every=15, minutes=None, first_day=0, unit="mmol/L", **fields):
    """Readings `every` so many minutes from midnight, or at the given `minutes`."""
    values = np.array(values, dtype=float)
    minutes = np.arange(len(values)) * every if minutes is None else np.array(minutes)
    seconds = np.round((minutes + first_day * 1440) * 60).astype("timedelta64[s]")
    unmarked = np.zeros(len(values), dtype=bool)
    fields = {"format": "table", "out_of_range": unmarked, "clipped": unmarked, **fields}
    return Recording(times=np.datetime64(START, "s") + seconds, values=values, unit=unit, **fields)


def joined(*parts):
    columns = ("times", "values", "out_of_range", "clipped")
    merged = {name: np.concatenate([getattr(part, name) for part in parts]) for name in columns}
    return replace(parts[0], **merged)


def worn(first, last, value=5.0, every=15):
    """Level readings through whole days."""
    count = (last - first + 1) * 1440 // every
    return recording([value] * count, every=every, first_day=first)


def trace(shapes, *, missing=(), clipped=(), length=96):
    """A level 5 mmol/L, with each of `shapes` put in at the sample that is its key."""
    values = np.full(length, 5.0)
    for first, shape in shapes.items():
        values[first : first + len(shape)] = shape
    kept = np.setdiff1d(np.arange(length), list(missing))
    return recording(values[kept], minutes=kept * 15, clipped=np.isin(kept, list(clipped)))


def period_of(shapes, **options):
    return open_window(trace(shapes, **options))


def meal_days(first, last):
    """Whole days that each have HILL at 08:00, 13:00 and 19:00."""
    one_day = trace({32: HILL, 52: HILL, 76: HILL}).values
    return recording(np.tile(one_day, last - first + 1), first_day=first)


def peak(values=HILL, first=0):
    return Peak(at(first), at(first + len(values) - 1), tuple(values))


def ring(centre, radius, count=20):
    """Points evenly around a circle, none of them level with its centre."""
    angles = 2 * np.pi * (np.arange(count) + 0.5) / count
    return np.array(centre) + radius * np.column_stack([np.cos(angles), np.sin(angles)])


def ring_reference(study="trial"):
    """Twenty healthy people whose range is the circle of radius 0.2 around (0.3, 0.2).

    Their all-peaks points are the same, so their limit is 0.179.
    """
    points = ring((0.3, 0.2), 0.2).tolist()
    people = (
        Person(f"H{n}", study, "healthy", p, i, delay_point=(p, i), delay_peaks=30)
        for n, (p, i) in enumerate(points)
    )
    return Reference("the ring", tuple(people))


def scored(*delays, gain=0.08):
    """A period of HILLs, three a day, whose peaks are given these values of I − P, and a gain."""
    period = open_window(meal_days(0, max(len(delays) - 1, 0) // 3), start=day(0))
    fit = replace(period.fits[0], p_indicator=0.0, a1=0.0, a2=gain * max(HILL))
    fits = tuple(replace(fit, i_indicator=float(delay)) for delay in delays)
    return replace(period, candidates=period.candidates[: len(delays)], fits=fits)


def analyze_content(content, options, **asked):
    """Analyse a file's bytes as the command line does."""
    return analysis_of(open_file(content, partial(glucopi.read, **options)), **asked)


def region_of(points):
    return Region(np.array(points, dtype=float).reshape(-1, 2))


def as_table(readings):
    """Write a recording as a plain CSV file."""
    rows = (
        f"{time},{value:g}" for time, value in zip(readings.times, readings.values, strict=True)
    )
    return "\n".join([f"time,glucose {readings.unit}", *rows]).encode()


@cache
def example_analysis(name="typical") -> Analysis:
    """A simulated example with its suggested peaks, and no region."""
    return glucopi.analyze(glucopi.read(glucopi.example_export(name)), region=False)


@cache
def hill_analysis() -> Analysis:
    """Three hand-picked HILLs of 14 days, a made-up region, and the ring reference."""
    spans = [(at(first), at(first + 7)) for first in (32, 148, 268)]
    analysis = glucopi.analyze(meal_days(0, 13), spans, region=False, reference=ring_reference())
    return replace(analysis, region=region_of(ring((0.3, 0.2), 0.05)))
