"""Write times, durations and counts for people."""

from datetime import datetime


def format_time(time: datetime) -> str:
    """Write a time like ``Tue 6 Jul 08:15``."""
    return f"{time:%a} {time.day} {time:%b %H:%M}"


def format_duration(minutes: float) -> str:
    """Write a duration like ``2 h 15 min``."""
    hours, rest = divmod(round(minutes), 60)
    parts = [f"{hours} h" if hours else "", f"{rest} min" if rest or not hours else ""]
    return " ".join(filter(None, parts))


def count(number: int, noun: str) -> str:
    """Write a count like ``1 peak`` or ``1,204 readings``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
