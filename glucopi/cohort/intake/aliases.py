"""Where a table's ids may be names, everyone goes by a number: "person 1", "person 2" and so on."""

from collections.abc import Sequence
from dataclasses import replace

from glucopi.cohort.intake.matching import Origin
from glucopi.cohort.intake.subjects import Subject
from glucopi.common.wording import count
from glucopi.readers import holds_names


class Aliases:
    """The people of all tables, numbered together in order of appearance.

    Attributes:
        origins: As given, with the aliases in place of the ids if any table's may be names.
        notes: That they were renamed, and why.
    """

    def __init__(self, origins: Sequence[Origin]) -> None:
        self._numbers: dict[str, int] = {}
        self.origins = list(origins)
        self.notes: list[str] = []
        if not any(origin.own and origin.own.hidden_key for origin in origins):
            return
        for place, origin in enumerate(origins):
            if origin.own and origin.own.id:
                self.origins[place] = origin._replace(own=self._renamed(origin.own))
        # A file of one person mostly goes by its own name, so its alias needs no word.
        if not all(origin.is_whole_file for origin in origins if origin.own):
            self.notes.append(
                f"The {count(len(self._numbers), 'id')} of the tables may be names, so they were "
                "matched across all files and then replaced by “person 1” and so on, in order of "
                "appearance. To keep ids, give each a digit."
            )

    def for_row(self, row: Subject) -> Subject:
        """Rename a list's row likewise. Someone whom no table has gets the next number."""
        is_known = row.key in self._numbers
        is_further_name = bool(self.notes) and holds_names("", [row.id])
        return self._renamed(row) if is_known or is_further_name else row

    def _renamed(self, subject: Subject) -> Subject:
        number = self._numbers.setdefault(subject.key, len(self._numbers) + 1)
        return replace(subject, id=f"person {number}", hidden_key=subject.key)
