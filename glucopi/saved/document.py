"""An analysis as plain data.

What later releases might compute differently (peaks, fits, region, reference points) is stored
and read back. So are the flags in the ``summary``, the rest of which is there for other programs.
"""

from dataclasses import asdict, replace
from datetime import date, datetime
from typing import Any, TypeAlias, get_args

import numpy as np

from glucopi.analysis import Analysis
from glucopi.common.arrays import Floats, Times
from glucopi.control import MOST_PEAK_VALUES, Fit, Parameters, StopReason, scale_peak
from glucopi.earlier import EarlierAnalysis, EarlierPeriod
from glucopi.finding import Region, ScoredPeriod
from glucopi.metrics import Flag, PatientKind
from glucopi.peaks import Peak, Peaks, find_rises
from glucopi.readers import at_narrower_limit
from glucopi.reference import (
    FEWEST_HEALTHY,
    HEALTHY,
    MOST_PEOPLE,
    SIMULATED_STUDY,
    Person,
    Reference,
    TypicalPeak,
    builtin_reference,
    is_plausible_gain,
)
from glucopi.summary import summarize
from glucopi.trace import (
    DOSE_KINDS,
    FORMAT_NAMES,
    STEP,
    UNITS,
    UTC_NOTICE,
    Doses,
    NewerReadings,
    Recording,
    Repeated,
    Window,
    in_real_time,
    to_grid,
)

Document: TypeAlias = dict[str, Any]

_LARGEST_NUMBER = 1e6
_MOST_REGION_POINTS = 1000
_ALL_PEAKS = ("delay_point", "delay_peaks", "typical_peak", "gain")


def encode(analysis: Analysis) -> Document:
    """Write an analysis as plain data."""
    region, period = analysis.region, analysis.period
    return {
        "recording": _encode_recording(analysis.recording),
        "settings": {
            "window": _encode_window(analysis.window),
            "newer_readings": _encode_newer(period.newer),
            "patient": analysis.patient,
            "reference": _encode_reference(analysis.reference),
        },
        "peaks": {
            "chosen": _encode_peaks(analysis.peaks),
            "suggested": _encode_peaks(analysis.period.suggested),
            "candidates": _encode_peaks(analysis.candidates),
        },
        "results": {
            "sigma_mmol_l": analysis.sigma_mmol_l,
            "fit": _encode_fit(analysis.fit),
            "suggested_fit": _encode_fit(analysis.suggested_fit),
            "candidate_fits": [*map(_encode_fit, period.fits)] if period.is_current else None,
            "region_points": region.points.tolist() if region else None,
            "summary": summarize(analysis),
        },
    }


def upgrade_version1(document: Document) -> Document:
    """Fill in what version 2 added. With no ``candidate_fits``, the earlier method stays."""
    recording, reference = document["recording"], document["settings"]["reference"]
    source = "" if recording["format"] == "table" else recording["format"]
    sensor = {"": "", "clarity": "Dexcom"}.get(source, "Libre")
    recording.update(source=source, sensor=sensor, is_utc=UTC_NOTICE in recording["notices"])
    if recording["format"] == "table":
        # Release 0.1 overlooked a Lingo's or a Stelo's limits in a plain table.
        overlooked = np.flatnonzero(at_narrower_limit(_decode_recording(recording)))
        recording["clipped"] = [*recording["clipped"], *overlooked.tolist()]
    reference["all_peaks"] = [{}] * len(reference["healthy_points"])
    document["results"]["candidate_fits"] = None
    return document


def decode(document: Document) -> Analysis:
    """Rebuild an analysis. Data that does not hold together raises a built-in exception."""
    settings, peaks, results = document["settings"], document["peaks"], document["results"]
    recording = _decode_recording(document["recording"])
    window = _decode_window(settings["window"])
    _require(window.start <= recording.times[0] and recording.times[-1] < window.stop)
    chosen = _decode_peaks(peaks["chosen"])
    candidates = _decode_peaks(peaks["candidates"])
    sigma = float(results["sigma_mmol_l"])
    _require(bool(chosen) == bool(results["fit"]) and 0 <= sigma < _LARGEST_NUMBER)
    _require(sigma > 0 or not (chosen or candidates))
    points, fits = results["region_points"], results["candidate_fits"]
    _require(fits is None or len(fits) == len(candidates))

    is_earlier = fits is None
    period_type = EarlierPeriod if is_earlier else ScoredPeriod
    analysis_type = EarlierAnalysis if is_earlier else Analysis
    segments = to_grid(recording)
    period = period_type(
        recording=recording,
        window=window,
        segments=segments,
        sigma_mmol_l=sigma,
        rises=tuple(find_rises(segments, sigma)),
        candidates=candidates,
        fits=tuple(map(_decode_fit, fits or ())),
        suggested=_decode_peaks(peaks["suggested"]),
        suggested_fit=_decode_fit(results["suggested_fit"]),
        patient=_decode_patient(settings.get("patient")),
        newer=_decode_newer(settings.get("newer_readings")),
        saved_flags=_decode_flags(results["summary"]["metrics"].get("flags")),
    )
    return analysis_type(
        period=period,
        peaks=chosen,
        fit=_decode_fit(results["fit"]),
        region=None if points is None else Region(_points(points, _MOST_REGION_POINTS)),
        reference=_decode_reference(settings["reference"]),
    )


def _encode_window(window: Window) -> Document:
    return {"from": str(window.first), "to": str(window.last)}


def _decode_window(data: Document) -> Window:
    return Window(date.fromisoformat(data["from"]), date.fromisoformat(data["to"]))


def _encode_newer(newer: NewerReadings | None) -> Document | None:
    if newer is None:
        return None
    window = _encode_window(newer.window) if newer.window else None
    return {"minutes": newer.minutes, "last": str(newer.last), "window": window}


def _decode_newer(data: Document | None) -> NewerReadings | None:
    if data is None:
        return None
    window = _decode_window(data["window"]) if data["window"] else None
    return NewerReadings(float(data["minutes"]), date.fromisoformat(data["last"]), window)


def _decode_patient(patient: PatientKind | None) -> PatientKind | None:
    _require(patient is None or patient in get_args(PatientKind))
    return patient


def _decode_flags(flags: list[Flag] | None) -> tuple[Flag, ...] | None:
    """Versions 1 and 2 have no flags, so theirs are worked out."""
    if flags is None:
        return None
    _require(all(flag in get_args(Flag) for flag in flags))
    return tuple(flags)


def _encode_recording(recording: Recording) -> Document:
    earlier_insulin = recording.earlier_insulin
    return {
        "format": recording.format,
        "unit": recording.unit,
        "simulated": recording.simulated,
        "source": recording.source,
        "sensor": recording.sensor,
        "is_utc": recording.is_utc,
        **_encode_readings(recording),
        **({"repeated": _encode_readings(recording.repeated)} if recording.repeated else {}),
        "breaks": recording.breaks.astype(str).tolist(),
        "meals": recording.meals.astype(str).tolist(),
        "meal_grams": _encode_amounts(recording.meal_grams),
        "insulin": recording.insulin.astype(str).tolist(),
        "doses": _encode_doses(recording.doses),
        "earlier_insulin": None if earlier_insulin is None else str(earlier_insulin),
        "notices": list(recording.notices),
    }


def _encode_amounts(amounts: Floats) -> list[float | None]:
    return [None if np.isnan(amount) else amount for amount in amounts.tolist()]


def _encode_doses(doses: Doses) -> Document:
    return {
        "times": doses.times.astype(str).tolist(),
        "kinds": doses.kinds.tolist(),
        "units": _encode_amounts(doses.units),
    }


def _decode_doses(data: Document) -> Doses:
    kinds, units = np.array(data["kinds"], dtype=str), np.array(data["units"], dtype=float)
    doses = Doses(_times(data["times"]), kinds, units)
    _require(doses.times.shape == kinds.shape == units.shape)
    _require(np.isin(kinds, DOSE_KINDS).all() and not np.isinf(units).any())
    return doses


def _encode_readings(readings: Recording | Repeated) -> Document:
    offsets = readings.clock_offsets.tolist()
    return {
        "times": readings.times.astype(str).tolist(),
        "values": readings.values.tolist(),
        "out_of_range": np.flatnonzero(readings.out_of_range).tolist(),
        "clipped": np.flatnonzero(readings.clipped).tolist(),
        **({"clock_offsets": offsets} if offsets else {}),
    }


def _decode_readings(data: Document) -> Repeated:
    times, values = _times(data["times"]), _numbers(data["values"])
    offsets = _numbers(data.get("clock_offsets", []))
    _require(values.shape == times.shape and offsets.shape in (times.shape, (0,)))
    _require(np.all(values > 0))
    marks = (np.isin(np.arange(len(times)), data[key]) for key in ("out_of_range", "clipped"))
    return Repeated(times, offsets, values, *marks)


def _decode_recording(data: Document) -> Recording:
    readings = _decode_readings(data)
    repeated = _decode_readings(data["repeated"]) if "repeated" in data else None
    meals, grams = _times(data["meals"]), np.array(data["meal_grams"], dtype=float)
    _require(len(readings.times) > 1 and grams.shape == meals.shape)
    _require(data["format"] in FORMAT_NAMES and data["unit"] in UNITS)
    _require(not repeated or all(len(part.clock_offsets) for part in (readings, repeated)))
    earlier_insulin = data.get("earlier_insulin")
    recording = Recording(
        **readings._asdict(),
        repeated=repeated,
        unit=data["unit"],
        format=data["format"],
        breaks=_times(data["breaks"]),
        meals=meals,
        meal_grams=grams,
        insulin=_times(data["insulin"]),
        insulin_doses=_decode_doses(data["doses"]) if "doses" in data else None,
        earlier_insulin=_times([earlier_insulin])[0] if earlier_insulin else None,
        notices=tuple(str(notice) for notice in data["notices"]),
        simulated=bool(data["simulated"]),
        source=str(data["source"]),
        sensor=str(data["sensor"]),
        is_utc=bool(data["is_utc"]),
    )
    for times in (recording.times, in_real_time(recording)[0].times):
        _require(np.all(times[1:] > times[:-1]))
    return recording


def _encode_peaks(peaks: Peaks) -> list[Document]:
    return [
        {"start": peak.start.isoformat(), "glucose_mmol_l": list(peak.glucose_mmol_l)}
        for peak in peaks
    ]


def _decode_peaks(data: list[Document]) -> Peaks:
    return tuple(map(_decode_peak, data))


def _decode_peak(data: Document) -> Peak:
    glucose = _numbers(data["glucose_mmol_l"])
    scale_peak(glucose, 1.0)
    _require(len(glucose) <= MOST_PEAK_VALUES and 0 < glucose.argmax() < len(glucose) - 1)
    start = datetime.fromisoformat(data["start"]).replace(tzinfo=None)
    return Peak(start, start + (len(glucose) - 1) * STEP.item(), tuple(glucose.tolist()))


def _encode_fit(fit: Fit | None) -> Document | None:
    return asdict(fit) if fit else None


def _decode_fit(data: Document | None) -> Fit | None:
    if data is None:
        return None
    names = ("p_indicator", "i_indicator", "mismatch", *Parameters._fields)
    numbers = dict(zip(names, _numbers([data[name] for name in names]).tolist(), strict=True))
    fit = Fit(**numbers, steps=int(data["steps"]), stop_reason=data["stop_reason"])
    _require(fit.parameters.is_plausible() and fit.stop_reason in get_args(StopReason))
    return fit


def _encode_reference(reference: Reference) -> Document:
    return {
        "name": reference.name,
        "healthy_points": reference.healthy_points.tolist(),
        "simulated": [n for n, person in enumerate(reference.healthy_people) if person.simulated],
        "all_peaks": [_encode_all_peaks(person) for person in reference.healthy_people],
    }


def _encode_all_peaks(person: Person) -> Document:
    figures = {name: getattr(person, name) for name in _ALL_PEAKS}
    return {name: figure for name, figure in figures.items() if figure is not None}


def _decode_reference(data: Document) -> Reference:
    name, points = str(data["name"]), _points(data["healthy_points"], MOST_PEOPLE)
    studies = dict.fromkeys(data["simulated"], SIMULATED_STUDY)
    people = []
    for index, (point, figures) in enumerate(zip(points.tolist(), data["all_peaks"], strict=True)):
        person = Person(str(index + 1), studies.get(index, ""), HEALTHY, *point)
        people.append(_with_all_peaks(person, figures))
    reference, builtin = Reference(name, tuple(people)), builtin_reference()
    _require(len(reference.healthy_scores) >= FEWEST_HEALTHY)
    if reference.healthy_gain is None:  # version 2 has the same people, without their gains
        builtin = replace(builtin, people=tuple(replace(p, gain=None) for p in builtin.people))
    # The built-in people bring their other groups and their peaks, which a file does not hold.
    return builtin if _encode_reference(reference) == _encode_reference(builtin) else reference


def _with_all_peaks(person: Person, data: Document) -> Person:
    point, peaks, typical, gain = map(data.get, _ALL_PEAKS)
    _require(gain is None or is_plausible_gain(gain))
    return replace(
        person,
        delay_point=None if point is None else _pair(point),
        delay_peaks=None if peaks is None else int(peaks),
        typical_peak=None if typical is None else TypicalPeak(*_pair(typical)),
        gain=gain,
    )


def _pair(values: list[float]) -> tuple[float, float]:
    first, second = _numbers(values).reshape(2).tolist()
    return first, second


def _times(texts: list[str]) -> Times:
    moments = [datetime.fromisoformat(text).replace(tzinfo=None) for text in texts]
    return np.array(moments, dtype="datetime64[s]")


def _numbers(values: object) -> Floats:
    numbers = np.array(values, dtype=float)
    _require(bool(np.all(np.abs(numbers) < _LARGEST_NUMBER)))
    return numbers


def _points(values: list[list[float]], most: int) -> Floats:
    _require(len(values) <= most)
    return _numbers(values).reshape(len(values), 2)


def _require(condition: bool | np.bool_) -> None:
    if not condition:
        raise ValueError("the saved analysis does not hold together")
