"""Turn a CGM export into a Recording."""

import csv
import io
import os
from pathlib import Path
from typing import IO, TypeAlias

import numpy as np
import pandas as pd

from glucopi.errors import ReadError
from glucopi.recording import Recording
from glucopi.units import Unit

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]

MAX_BYTES = 50 * 1024 * 1024
TOO_LARGE = "The file is larger than 50 MB. Export a shorter period and open that."
READ_OPTIONS = {
    "date_order": "order of day, month and year in the dates: dmy, mdy or ymd",
    "unit": "glucose unit of a file that names none: mg/dL or mmol/L",
    "glucose_column": "glucose column of a plain table: its heading, or its position from 1",
    "time_column": "time column of a plain table: its heading, or its position from 1",
}


def read_bytes(source: Source) -> bytes:
    """Return the content of a path, file object or bytes, up to the size limit."""
    try:
        if isinstance(source, str | os.PathLike):
            with Path(source).open("rb") as file:
                return read_bytes(file)
        content = source if isinstance(source, bytes) else source.read(MAX_BYTES + 1)
    except OSError:
        raise ReadError("The file cannot be opened. Check its name and folder.") from None
    if len(content) > MAX_BYTES:
        raise ReadError(TOO_LARGE)
    return content.encode() if isinstance(content, str) else content


def read(
    source: Source,
    *,
    date_order: str | None = None,
    unit: str | None = None,
    glucose_column: str | None = None,
    time_column: str | None = None,
) -> Recording:
    """Read a LibreView CSV or a table of times and glucose."""
    rows = list(csv.reader(io.StringIO(read_bytes(source).decode("utf-8-sig", "replace"))))
    start = next((i for i, row in enumerate(rows[:4]) if len(row) > 14 and row[4:6][1]), None)
    try:
        if start is None:
            heading, pairs = rows[0][1], [row[:2] for row in rows[1:] if row]
        else:
            heading = rows[start][4]
            pairs = [[row[2], row[4]] for row in rows[start + 1 :] if row[3:4] == ["0"]]
        stamps, cells = zip(*pairs, strict=True)
        parsed = pd.to_datetime(list(stamps), format="mixed", dayfirst=date_order == "dmy")
    except (IndexError, ValueError):
        raise ReadError("No glucose readings were found. Open a LibreView CSV export.") from None
    file_unit: Unit = "mmol/L" if "mmol" in heading.lower() else "mg/dL"
    low, high = ("2.2", "22.2") if file_unit == "mmol/L" else ("40", "400")
    times, kept = np.unique(parsed.to_numpy().astype("datetime64[s]"), return_index=True)
    values = np.array([float({"Low": low, "High": high}.get(c, c) or "nan") for c in cells])[kept]
    beyond = np.isin(cells, ["Low", "High"])[kept]
    valid = np.isfinite(values)
    return Recording(
        times=times[valid],
        values=values[valid],
        unit=file_unit,
        format="table" if start is None else "libreview",
        out_of_range=beyond[valid],
        clipped=(beyond | (values == float(low)))[valid],
        meals=np.sort(
            pd.to_datetime([r[2] for r in rows if r[3:4] == ["5"]], format="mixed").to_numpy()
        ).astype("datetime64[s]"),
        meal_grams=np.full(sum(r[3:4] == ["5"] for r in rows), np.nan),
        simulated=any(row[:1] == ["Simulated sensor"] for row in rows[:5]),
    )
