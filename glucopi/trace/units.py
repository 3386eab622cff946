"""The two glucose units."""

from typing import Literal, TypeAlias, TypeVar

from glucopi.common.arrays import Floats

Unit: TypeAlias = Literal["mmol/L", "mg/dL"]
UNITS: tuple[Unit, Unit] = ("mmol/L", "mg/dL")

PER_MMOL_L: dict[Unit, float] = {"mmol/L": 1.0, "mg/dL": 18.016}
DECIMALS: dict[Unit, int] = {"mmol/L": 1, "mg/dL": 0}
LOW_BELOW: dict[Unit, float] = {"mmol/L": 3.9, "mg/dL": 70}

_Glucose = TypeVar("_Glucose", float, Floats)


def to_mmol_l(glucose: _Glucose, unit: Unit) -> _Glucose:
    """Convert from ``unit`` to mmol/L."""
    return glucose / PER_MMOL_L[unit]


def from_mmol_l(glucose_mmol_l: _Glucose, unit: Unit) -> _Glucose:
    """Convert from mmol/L to ``unit``."""
    return glucose_mmol_l * PER_MMOL_L[unit]


def format_glucose(glucose_mmol_l: float, unit: Unit) -> str:
    """Write a glucose value as a meter would, such as ``5.4 mmol/L`` or ``97 mg/dL``."""
    return f"{from_mmol_l(glucose_mmol_l, unit):.{DECIMALS[unit]}f} {unit}"
