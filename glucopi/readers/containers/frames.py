"""Write a pandas table as the file that it could have been, so that it gets the same checks."""

from typing import Any

import pandas as pd

_MOST_ROWS = 100_000_000
"""A larger whole number in an index is no row's number, but a time since 1970."""


def frame_as_text(table: "pd.DataFrame | pd.Series[float]") -> bytes:
    """Return CSV. An index is a column too, unless it only numbers the rows."""
    frame = table.to_frame(table.name or "glucose") if isinstance(table, pd.Series) else table
    columns, offsets = [], []
    for given in [*_index_columns(frame), *(column for _, column in frame.items())]:
        column = _in_plain_type(given)
        # Written with an offset of zero, London's winter would pass for UTC.
        if _is_local_time_at_utc(column):
            offsets.append(column.dt.strftime("UTC%z").rename("offset"))
            column = column.dt.tz_localize(None)
        columns.append(column)
    written = pd.concat([*columns, *offsets], axis=1) if columns else frame
    return written.to_csv(index=False, lineterminator="\n").encode(errors="replace")


def _index_columns(frame: pd.DataFrame) -> "list[pd.Series[Any]]":
    """Return the levels of the index that say something which no column says."""
    columns = []
    for position, name in enumerate(frame.index.names):
        level = frame.index.get_level_values(position)
        if name is not None:
            if name not in frame.columns:
                columns.append(pd.Series(level, name=name))
        elif not (pd.api.types.is_numeric_dtype(level) and (level < _MOST_ROWS).all()):
            columns.append(pd.Series(level, name="index"))
    return columns


def _in_plain_type(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """Unwrap categories, periods and pyarrow's types, and give the rows plain numbers."""
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    elif isinstance(column.dtype, pd.CategoricalDtype | pd.ArrowDtype):
        column = pd.Series(column.to_numpy(), name=column.name)
    # With a missing value pandas holds ids as floats, and would write 7 as 7.0.
    return column.reset_index(drop=True).infer_objects().convert_dtypes()


def _is_local_time_at_utc(column: "pd.Series[Any]") -> bool:
    """Tell whether a column is in the time zone of a place whose clock at times agrees with UTC."""
    if not isinstance(column.dtype, pd.DatetimeTZDtype):
        return False
    # Only a fixed zone, such as UTC itself, knows its offset without a date.
    is_of_a_place = column.dtype.tz.utcoffset(None) is None
    return is_of_a_place and bool((column.dt.tz_localize(None) == column.dt.tz_convert(None)).any())
