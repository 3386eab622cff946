"""Turn a recording's UTC times into the wearer's time of day."""

from dataclasses import replace
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from glucopi.common.arrays import MINUTE, Times
from glucopi.common.errors import ReadError
from glucopi.trace.clock import on_wall_clock, repeated_notice
from glucopi.trace.recording import Recording

UTC_NOTICE = "Times are in UTC, so they may differ from the wearer's time of day."


def find_time_zone(name: str) -> ZoneInfo:
    """Return the time zone of an IANA name, in whichever case it is typed."""
    key = _zone_keys().get(name.strip().lower().replace(" ", "_"))
    if key is None:
        raise ReadError(
            "The time zone is not a known one. Give a region and a city, "
            "such as Europe/Berlin or America/New_York."
        )
    return ZoneInfo(key)


def in_time_zone(recording: Recording, name: str) -> Recording:
    """Return a UTC recording in the local time of a zone, and any other as it is.

    Raises:
        GlucopiError: ``name`` is not that of an IANA time zone.
    """
    zone = find_time_zone(name)
    if not recording.is_utc:
        return recording

    def local(times: Times) -> Times:
        moments = pd.DatetimeIndex(times).tz_localize("UTC").tz_convert(zone)
        return moments.tz_localize(None).to_numpy(dtype="datetime64[s]")

    moved = on_wall_clock(recording, (local(recording.times) - recording.times) / MINUTE)
    meals = local(recording.meals)
    order = np.argsort(meals, kind="stable")
    doses = recording.doses._replace(times=local(recording.doses.times))
    notices = [f"Times were converted from UTC to {zone.key}.", *repeated_notice(moved)]
    return replace(
        moved,
        meals=meals[order],
        meal_grams=recording.meal_grams[order],
        insulin=np.unique(local(recording.insulin)),
        insulin_doses=doses.take(np.argsort(doses.times, kind="stable")),
        notices=(*notices, *(notice for notice in recording.notices if notice != UTC_NOTICE)),
        is_utc=False,
    )


@cache
def _zone_keys() -> dict[str, str]:
    return {key.lower(): key for key in available_timezones()}
