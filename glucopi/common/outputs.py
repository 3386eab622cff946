"""Write files without losing any: never over someone else's, and whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from glucopi.common.errors import GlucopiError

TABLE_HEADERS = {
    "groups": "group,control,simulated,people,compared,",
    "repeatability": "measure,simulated,people,icc,",
    "correlations": "column,measure,simulated,people,rho,",
    "people": "subject,study,group,file,simulated,reanalysed,",
    "change": "group,visit,measure,people,change,",
    "design": "subject,study,site,group,visit,file,role,reason,",
    "visits": "person,subject,study,site,group,visit,is_baseline,",
}
"""How each of a comparison's tables begins, in every release that has it."""
REPORT_OPENING = '<!doctype html><meta charset="utf-8"><meta name="generator" content="glucopi">'
_OTHER_OPENINGS = (
    "file,simulated,from,to,peaks,sigma_mmol_l,",
    "id,study,group,delay_p",
    "id,study,group,p_indicator,i_indicator,mismatch,",
    "Recordings were analysed with glucopi ",
    "Some or all of these recordings are simulated. Recordings were analysed with glucopi ",
    REPORT_OPENING,
)
"""Of the results of ``analyze``, a reference, the methods and the report."""
_OPENING_BYTES = 200


def is_own_output(name: str, source: Path | bytes) -> bool:
    """Whether glucopi wrote a table or a report, going by how it begins."""
    opening = opening_of(source)
    if not opening:  # a table that has no rows
        return name.removesuffix(".csv") in TABLE_HEADERS
    return opening.startswith((*TABLE_HEADERS.values(), *_OTHER_OPENINGS))


def opening_of(source: Path | bytes) -> str:
    """Return the first characters of a file; a question mark if it cannot be read."""
    if isinstance(source, Path):
        try:
            with source.open("rb") as file:
                source = file.read(_OPENING_BYTES)
        except OSError:
            return "?"
    return source[:_OPENING_BYTES].decode("utf-8-sig", errors="replace")


def refuse_overwriting(targets: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuse to write tables or reports to an input, or over a file that glucopi did not write."""
    inputs = [path for path in inputs if path.is_file()]
    for target in filter(os.path.isfile, targets):
        if any(map(target.samefile, inputs)):
            raise GlucopiError(
                f"{target} is an input, so it is not written. Choose another output."
            )
        if opening_of(target) and not is_own_output(target.name, target):
            raise not_ours(target)


def not_ours(target: Path) -> GlucopiError:
    """Say that a file is in the way."""
    return GlucopiError(
        f"{target} exists and glucopi did not write it, so it is left as it is. "
        "Move it, or choose another output."
    )


def write_whole(contents: Mapping[Path, bytes]) -> None:
    """Write each file beside its place, and replace the old ones only once all are complete.

    Raises:
        OSError: Its ``filename`` is that of the file that could not be written.
    """
    drafts: dict[Path, Path] = {}
    path = None
    try:
        for path, content in contents.items():
            if path.exists() and not path.is_file():
                path.write_bytes(content)  # a pipe or a device cannot be replaced
                continue
            target = path.resolve()
            drafts[target] = target.with_name(f".glucopi-{secrets.token_hex(8)}.part")
            _write_draft(drafts[target], content, target)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _write_draft(draft: Path, content: bytes, target: Path) -> None:
    with draft.open("xb") as file:
        if target.exists():
            # A file that was kept private stays so, and one that was made read-only is respected.
            target.open("ab").close()
            shutil.copymode(target, draft)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
