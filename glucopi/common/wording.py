"""Write numbers, times, durations, shares and counts for people."""

from collections.abc import Sequence
from datetime import datetime


def format_time(time: datetime) -> str:
    """Write a time like ``Tue 6 Jul 08:15``."""
    return f"{time:%a} {time.day} {time:%b %H:%M}"


def format_duration(minutes: float) -> str:
    """Write a duration like ``2 h 15 min``."""
    hours, rest = divmod(round(minutes), 60)
    parts = [f"{hours} h" if hours else "", f"{rest} min" if rest or not hours else ""]
    return " ".join(filter(None, parts))


def format_share(percent: float) -> str:
    """Write a percentage without rounding a little to none, or nearly all to all."""
    if 0 < percent < 1:
        return "<1%"
    return ">99%" if 99 < round(percent, 6) < 100 else f"{percent:.0f}%"


def format_percent(percent: float) -> str:
    """Write a percentage as ``format_share`` does, but with a decimal if it is under 10."""
    if 0 < percent < 0.05:
        return "<0.1%"
    return f"{percent:.1f}%" if 0 < round(percent, 1) < 10 else format_share(percent)


def count(number: int, noun: str) -> str:
    """Write a count like ``1 peak`` or ``1,204 readings``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def format_number(value: float, spec: str = "z.2f") -> str:
    """Write a number with a true minus sign, as the charts have."""
    return format(value, spec).replace("-", "−")


def join_words(words: Sequence[str], last_by: str = "and") -> str:
    """Write ``a, b and c``."""
    *most, last = words
    return f"{', '.join(most)} {last_by} {last}" if most else last


def capital(text: str) -> str:
    """Begin with a capital, and keep the others."""
    return text[:1].upper() + text[1:]


def name_a_few(names: Sequence[str], most: int = 10) -> str:
    """Write ``a, b and c``, or with many ``a, b and 98 more``; nothing if there are none."""
    more = [f"{len(names) - most:,} more"] if len(names) > most else []
    return join_words([*names[:most], *more]) if names else ""


def name_some(words: str, noun: str, names: Sequence[str]) -> list[str]:
    """Make a note that counts some things at the last ``{}`` and names a few, if there are any."""
    before, _, after = words.rpartition("{}")
    return [f"{before}{count(len(names), noun)}{after}: {name_a_few(names)}."] if names else []
