"""The headings under which tables and lists give the person, the group, the visit and the site.

All patterns match a whole heading that went through ``fold_heading``.
"""

import re
from collections.abc import Collection, Iterable, Sequence

from glucopi.common.names import PATIENT_KINDS
from glucopi.readers.cells.vocabulary import any_of, fold_heading

_WHO = any_of("""
    u?subj(?:ect)? patient(?:in)? pat participante? person user pt proband teilnehmer paciente
    paziente sujet sujeto volunteer individual case animal пациент 患者 受试者 被験者
""")
_LABEL = any_of("id no nr num number code key name identifier 编号")
_PERSON = re.compile(
    rf"(?:.*\b)?(?:{_WHO.pattern})[ .#-]*(?:{_LABEL.pattern})?\.?"
    rf"|(?:{_LABEL.pattern})[ .-]*(?:de |del |du )?(?:{_WHO.pattern})"
    r"|(?:(?:first|last|full|sur|file) ?)?name|nom|nombre|nome|mrn|姓名|氏名"
)
BARE_ID = re.compile(r"[ps]?id|(?:study|record) ?id")
"""These may number the rows just as well as the people."""

_SUFFIX = r"(?: ?(?:id|no|nr|num|number|name|code|label))?"
_LABEL_HEADINGS = {
    "study": ["study"],
    "site": [rf"(?:study |trial )?(?:site|cent(?:re|er)){_SUFFIX}"],
    "group": [
        "group",
        rf"(?:(?:study|trial|treatment|randomi[sz]ation|randomi[sz]ed) ?)?(?:arm|group){_SUFFIX}",
        r"treatment|allocation|trt(?:\d\d)?[pa]?|armcd|actarm",
    ],
    "visit": [
        "visit",
        rf"(?:study |a)?visit{_SUFFIX}|time[ -]?point{_SUFFIX}",
        rf"(?:study )?(?:a?period|phase|occasion){_SUFFIX}|avisitn|(?:redcap )?event name",
    ],
}
"""For each label its usual headings, in order of preference. Some are CDISC's or REDCap's."""

_NAMING_HEADING = re.compile(r"name|\bnom(?:bre|e)?\b|mrn|姓名|氏名")
_PERSONAL_HEADING = re.compile(r"birth|born|\bdob\b|mail|phone|address|initials|serial|\bnhs\b")
# Three letters and no digit; a name in Chinese or Japanese; an e-mail address; or a date.
_IDENTIFYING_ID = re.compile(
    r"^(?!.*\d).*[^\W_]{3}|[\u3040-\u9fff]{2}(?!.*\d)|@|\d\d?[./]\d\d?[./]\d{4}|\d{4}-\d\d-\d\d$"
)
_TWO_WORDS = re.compile(r"[^\W\d_]{2,},? [^\W\d_]{2,}")


def find_label_columns(headings: Sequence[str]) -> dict[str, int]:
    """Return the position of the column for each of study, site, group and visit that has one."""
    folded = [fold_heading(heading) for heading in headings]
    positions: dict[str, int] = {}
    for label, patterns in _LABEL_HEADINGS.items():
        for pattern in patterns:
            for position, heading in enumerate(folded):
                if re.fullmatch(pattern, heading):
                    positions.setdefault(label, position)
    return positions


def is_about_people(heading: str) -> bool:
    """Whether a folded heading is one that a column of people has."""
    return bool(_PERSON.fullmatch(heading) or BARE_ID.fullmatch(heading))


def as_kind_of_patient(cell: str) -> str:
    """Return the kind of patient that a cell such as ``High risk`` names; nothing if none."""
    kind = "-".join(cell.lower().replace("_", " ").split())
    return kind if kind in PATIENT_KINDS else ""


def holds_names(heading: str, ids: Iterable[str]) -> bool:
    """Whether a column of ids may identify its people, so that its cells must never be shown."""
    ids = list(ids)
    # "Study subject 1" and "Study subject 2" share their words, and names do not.
    words = {found[0].casefold() for found in map(_TWO_WORDS.search, ids) if found}
    return bool(
        _NAMING_HEADING.search(heading) or len(words) > 2 or any(map(_IDENTIFYING_ID.search, ids))
    )


def may_identify(heading: str, cells: Collection[str]) -> bool:
    """Whether a further column about people holds their names, birth dates or the like."""
    folded, distinct = fold_heading(heading), set(cells)
    if (
        is_about_people(folded)
        or _NAMING_HEADING.search(folded)
        or _PERSONAL_HEADING.search(folded)
    ):
        return True
    like_names = [cell for cell in distinct if _TWO_WORDS.match(cell) and cell.istitle()]
    return any("@" in cell for cell in distinct) or len(like_names) > len(distinct) / 2
