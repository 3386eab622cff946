"""Words that exports use, in many languages. Patterns match text that went through ``fold``."""

# ruff: noqa: RUF001 (Greek and Cyrillic letters are meant here)

import re
import unicodedata

from glucopi.trace import Unit

_INVISIBLE = re.compile("[\ud800-\udfff\u061c\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
_ACCENTS = re.compile("[\u0300-\u036f]")
_FOREIGN_DIGIT = re.compile(r"[^\D0-9]")
_PUNCTUATION = str.maketrans("\u2212\u2010\u2013\u2236\u066b", "---:.")
_WORD_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|ID|UTC)|_|(?<=\w)\.+(?=\w)")


def clean(cell: str) -> str:
    """Trim a cell, and give its digits, spaces and punctuation their plain form."""
    if not cell.isascii():
        cell = _INVISIBLE.sub("", unicodedata.normalize("NFKC", cell)).translate(_PUNCTUATION)
        cell = _FOREIGN_DIGIT.sub(lambda digit: str(int(digit[0])), cell)
    return cell.strip()


def fold(text: str) -> str:
    """Drop case and accents."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFD", text)))
    return text.lower()


def fold_heading(heading: str) -> str:
    """Fold a heading and part its words, as in ``DisplayTime``, ``Display.Time``."""
    return " ".join(fold(_WORD_BOUNDARY.sub(" ", clean(heading[:200]))).split())


def any_of(words: str) -> re.Pattern[str]:
    """Compile alternatives that are separated by white space; ``~`` stands for a space."""
    return re.compile("|".join(fold(words).split()).replace("~", " "))


GLUCOSE = any_of(r"""
    glu[ckz] gl[iy][ck] \bglu?\b \b[bs]gl?\b sgv egv cgm \b[cf]bg\b \bfgm\b sugar zucker suiker
    socker sukker sokeri cukor azúcar şeker глюк сахар γλυκ 血糖 葡萄糖 グルコース 혈당 포도당
    גלוקוז سكر لوكوز
""")
TIME = any_of(r"""
    time date \bday\b \bts\b \bdt\b dtm epoch unix \butc\b \blocal\b zeit datum \btid tijd
    \bhora heure fecha \bdata\b \bora\b orario czas \bčas godzina aika \bdato tarih zaman \bsaat
    \bidő время дата ώρα ημερομ 時間 时间 時刻 日時 日付 日期 タイム 시간 날짜 일시
""")
LOW = any_of("""
    lo low niedrig tief bas basse faible bajo baja basso bassa laag baixo baixa låg lågt lav lavt
    matala niski niska nízká nízký alacsony düşük низкий низкое χαμηλή 低 低値 낮음
    nivel~bajo
""")
HIGH = any_of("""
    hi high hoch haut haute élevée? alto alta hoog hög högt høy høyt høj højt korkea wysoki wysoka
    vysoká vysoký magas yüksek высокий высокое υψηλή 高 高値 높음 nivel~alto
""")
CARBOHYDRATE = any_of(r"""
    carb karbo \bcho\b kohlenh glucid koolhydr k[ou]lhydr hiilihydr węglowod углевод 炭水化物 碳水
""")
FINGER_PRICK = any_of(r"finger strip [ck]alibr [ck]apillar smbg \bmbg\b \bbgm\b")
OUT_OF_RANGE = any_of("""
    out~of~range outside~range (?:außer|ausser)halb~des~(?:mess)?bereichs hors~(?:de~)?(?:la~)?plage
    fuera~de~rango fuori~(?:range|intervallo) buiten~bereik fora~d[eo]~intervalo
""")
# What stands beside the number of a limit.
BELOW = any_of(r"""
    [<≤] below under less lower unter kleiner weniger niedriger inf[eé]rie?[ou]r moins sous menos
    menor debajo abaixo sotto meno minore onder lager minder mindre \balle poniżej mniej \bpod\b
    méně alatt altında ниже менее меньше κάτω 未満 以下 低于 低於 小于 小於 미만 이하
""")
ABOVE = any_of(r"""
    [>≥] ^\+ above over more greater higher über größer mehr höher sup[eé]rie?[ou]r plus~(?:de|que)
    dessus \bm[aá]i?s\b ma[yi]or encima acima sopra oltre più maggiore boven hoger meer \bmer\b
    \byli powyżej więcej \bnad\b více felett üzerinde üstünde выше более больше άνω 以上 超 高于
    高於 大于 大於 초과 이상
""")

SENSORS = {
    "Dexcom": any_of(r"dexcom \bdexg\d \bg[4-7]\b stelo share2"),
    "Libre": any_of("libre abbott lingo limitter miaomiao blu[ck]on"),
    "Medtronic": any_of(
        r"medtronic minimed guardian enlite simplera carelink paradigm \bmmt \bmedt\b"
    ),
    "Eversense": any_of("eversense senseonics"),
    "Medtrum": any_of("medtrum"),
    "Sibionics": any_of("sibionics"),
}

_LETTER = r"[^\W\d_]"
_MORNING = any_of(r"""
    a\.?~?m vorm f\.?m dop π\.?~?μ ö\.?ö de\. ap\. ص дп לפנה.צ
""")
_AFTERNOON = any_of(r"""
    p\.?~?m nachm n\.?m e\.?m odp pop μ\.?~?μ ö\.?s du\. ip\. م пп אחה.צ
""")
# Chinese, Japanese and Korean put no space around the marker.
MORNING = re.compile(rf"(?<!{_LETTER})(?:{_MORNING.pattern})(?!{_LETTER})|上午|凌晨|早上|午前|오전")
AFTERNOON = re.compile(
    rf"(?<!{_LETTER})(?:{_AFTERNOON.pattern})(?!{_LETTER})|下午|中午|晚上|午後|오후"
)

# How each month's name begins.
MONTHS = tuple(
    any_of(beginnings)
    for beginnings in (
        "jan jän ene gen sty led tammi oca янв січ ιαν ian",
        "feb fév lut úno helmi şub фев лют φεβ",
        "mar mrt mrz maa bře мар бер μαρ",
        "apr avr abr kwi dub huhti nis апр кві απρ",
        "may mai mei maj mag kvě touko май мая тра μαι",
        "jun juin giu cze čvn červen$ června kesä haz июн чер ιουν iun",
        "jul juil lug lip čvc červenec července heinä tem июл лип ιουλ iul",
        "aug aoû ago sie srp elo ağu авг сер αυγ",
        "sep set szep wrz zář syys eyl сен вер σεπ",
        "oct okt ott out paź říj loka eki окт жов οκτ",
        "nov lis marras kas ноя лис νοε noi",
        "dec dez dic des gru pro joulu ara дек гру δεκ",
    )
)

_UNITS: dict[Unit, re.Pattern[str]] = {
    "mmol/L": any_of(r"mmol ммоль 毫摩 ミリモル مليمول \(mm\)"),
    "mg/dL": any_of(r"mg[\s/.-]*(?:per~)?dl mg~?% mg/100~?ml \bmg\b мг/дл 毫克 ملغ مجم"),
}


def unit_in(folded: str) -> Unit | None:
    """Return the glucose unit that a text names, if it names exactly one."""
    named = [unit for unit, pattern in _UNITS.items() if pattern.search(folded)]
    return named[0] if len(named) == 1 else None


def month_of(word: str) -> int | None:
    """Return the number of the month that a folded word names."""
    # The longest beginning decides: Finnish "marraskuu" is not March.
    found, longest = None, 0
    for number, month in enumerate(MONTHS, start=1):
        match = month.match(word)
        if match and match.end() > longest:
            found, longest = number, match.end()
    return found
