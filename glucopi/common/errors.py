"""Errors whose message is written for the user: it names the cause and the next step."""

from collections.abc import Mapping
from typing import Any, TypeVar

_Choice = TypeVar("_Choice")


class GlucopiError(ValueError):
    """Base of every error that glucopi raises about its input."""


class ReadError(GlucopiError):
    """A file cannot be read."""


class AmbiguousFileError(ReadError):
    """A file can be read in more than one way, and an option of ``read`` settles it.

    ``choices`` maps each value of ``option`` to a label for people.
    """

    def __init__(self, question: str, option: str, choices: Mapping[str, str]) -> None:
        self.question = question
        self.option = option
        self.choices = dict(choices)
        listed = "; ".join(f"{value!r} for {label}" for value, label in self.choices.items())
        flag = "--" + option.replace("_", "-")
        super().__init__(f"{question} Set {flag} (in Python, {option}=): {listed}.")

    def __reduce__(self) -> tuple[Any, ...]:
        # The default would call __init__ with the message alone, in a worker's parent process.
        return type(self), (self.question, self.option, self.choices)


class AnalysisError(GlucopiError):
    """The readings or the chosen peaks cannot be analysed."""


def one_of(choices: Mapping[str, _Choice], name: str, noun: str) -> _Choice:
    """Return the choice of a name, or say which there are."""
    if name not in choices:
        raise GlucopiError(f"There is no such {noun}. Choose one of {', '.join(choices)}.")
    return choices[name]
