"""Write a pandas table as the file that it could have been, so that it gets the same checks."""

import pandas as pd


def frame_as_text(table: "pd.DataFrame | pd.Series[float]") -> bytes:
    """Return CSV. An index is a column too, unless it only numbers the rows."""
    frame = table.to_frame(table.name or "glucose") if isinstance(table, pd.Series) else table
    if isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.rename_axis(str(frame.index.name or "time"))
    is_label = any(name is not None and name not in frame.columns for name in frame.index.names)
    # With a missing value pandas holds ids as floats, and would write 7 as 7.0.
    return (
        frame.convert_dtypes().to_csv(index=is_label, lineterminator="\n").encode(errors="replace")
    )
