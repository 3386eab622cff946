"""Failures of the service, as opposed to faults in a user's input."""

import logging
import traceback

from glucopi.common.errors import GlucopiError

UNEXPECTED = (
    "Something went wrong inside glucopi. Your analysis is as it was. "
    "Try again, and if it keeps happening, report it with the server's log."
)
UNREADABLE_STATE = (
    "This tab's data cannot be read, most likely because glucopi has been updated, so the tab "
    "starts afresh. Open the export or a saved analysis again to go on."
)


class WouldLoseWorkError(GlucopiError):
    """A change would erase work, and the user has not agreed to that.

    Attributes:
        work: The work in words. Sent back with the same request, they are the user's consent.
    """

    def __init__(self, work: str) -> None:
        super().__init__(f"This will erase {work}. Go on?")
        self.work = work


class StoreFullError(GlucopiError):
    """There is no room for more data."""

    def __init__(self) -> None:
        super().__init__(
            "The server is full, so it cannot take new data. Analyses that are already open are "
            "safe. Clear a patient or cohort that you no longer need, or try again later."
        )


class StoreUnavailableError(GlucopiError):
    """The store cannot be reached."""

    def __init__(self) -> None:
        super().__init__(
            "The server cannot reach its data store (Redis). This page keeps trying. "
            "If it lasts, tell whoever runs glucopi."
        )


def log_unexpected(error: BaseException) -> None:
    """Log where an error arose, without its message, which might quote an upload."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger("glucopi").error("Unexpected %s\n%s", type(error).__name__, frames)
