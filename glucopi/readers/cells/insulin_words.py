"""Read the kind and the amount of insulin in a heading or a cell that went through ``fold``."""

# ruff: noqa: RUF001 (Greek, Cyrillic and Turkish letters are meant here)

import math
import re

from glucopi.readers.cells.values import parse_number
from glucopi.readers.cells.vocabulary import any_of
from glucopi.trace import LONG, RAPID, UNKNOWN_KIND

INSULIN = any_of("in[sz]ul инсулин інсулін ινσουλ インスリン 胰島素 胰岛素 인슐린")
BASAL = any_of(r"\bba[sz]al \bbasis")
NON_NUMERIC = any_of("numee?r liczb číseln sayısal числ αριθμ 数値 數值 数值 숫자")
NOT_INJECTED = any_of(r"""
    \brate\b basalrate /~?h(?:r|our)?\b \bper~h \btemp(?:orary)?\b \bprim(?:e|ing) \bair~?shot
    \bfill\b
""")
"""A pump's rate, and the insulin that only fills a needle or a tube."""

_RAPID_NAMES = any_of(r"""
    novorapid novolog humalog apidra fiasp lyumjev liprolog admelog actrapid lispro \baspart[ae]?\b
    glulisin (?:novolin|humulin|gansulin)~r\b
""")
_LONG_NAMES = any_of("""
    lantus levemir tresiba toujeo basaglar abasaglar semglee glargin detemir degludec
""")
INSULIN_NAMES = re.compile(rf"{_RAPID_NAMES.pattern}|{_LONG_NAMES.pattern}|\bnph\b")
_RAPID = any_of(r"""
    rapid \bfast(?!ing) \bshort bolus \bbolo\b schnell \bkurz \bsnel \bkort snabb hurtig \brask
    nopea \bpika szybk krótko rychl rýchl gyors hızlı быстр коротк швидк ταχεί 速效 速効 短效 속효
    מהיר سريع
""")
_LONG = any_of(r"""
    \b(?:ultra)?l[oa]ng \bslow \blent[aeo]?\b prolong prolung depot pitkä dług przedłuż dlouh
    dlhodob hosszú uzun длител продлен тривал μακρ 长效 長效 持効 持続 長時間 지속 ארוך طويل
""")
# Premixed and intermediate insulins, whose names may hold that of a rapid or a long one.
_NEITHER = any_of(r"""
    mix misch mezcla mélang biphas \d\d~?/~?\d\d (?:aspart|lispro|humalog)~?(?:25|30|50|70|75)\b
    \bnph\b intermedi isophan protamin (?:insuman|huminsulin)~basal 预混 預混 混合
""")
_WORDS_OF_KIND = {RAPID: (_RAPID, _RAPID_NAMES), LONG: (_LONG, _LONG_NAMES, BASAL)}

DOSE_UNIT = any_of(r"(?:i?u|ui|i?e|units?|einheiten|unités?|unidad(?:es)?)\b")
_NUMBER = r"(\d+(?:[.,]\d+)?|\.\d+)"
# As in "6 IU", "Insulin: 4,00" and "Rapid-acting insulin (4.5)", or alone in its cell.
_AMOUNT = re.compile(rf"{_NUMBER} ?{DOSE_UNIT.pattern}|(?:^|: ?|\(){_NUMBER}\)?$")


def kind_in(folded: str) -> str:
    """Return the kind of insulin that a text names, if it names exactly one."""
    if _NEITHER.search(folded):
        return UNKNOWN_KIND
    named = [
        kind
        for kind, patterns in _WORDS_OF_KIND.items()
        if any(words.search(folded) for words in patterns)
    ]
    return named[0] if len(named) == 1 else UNKNOWN_KIND


def dose_in(folded: str) -> tuple[str, float]:
    """Return the kind and the units of a dose that is written out. Several amounts give none."""
    amounts = ["".join(groups) for groups in _AMOUNT.findall(folded)]
    units = parse_number(amounts[0]) if len(amounts) == 1 else math.nan
    # The 30 of "Humalog 30 IU" is no part of the name, as that of a mixture is.
    return kind_in(_AMOUNT.sub("", folded)), units
