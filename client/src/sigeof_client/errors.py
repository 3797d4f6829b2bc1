"""What can go wrong, in the portal's own words where it gave any."""

from typing import Any


class PortalError(Exception):
    """`status` is that of HTTP, if the portal answered, and `problem` the JSON of its refusal."""

    def __init__(
        self, message: str, status: int | None = None, problem: dict[str, Any] | None = None
    ) -> None:
        super().__init__(message)
        self.status, self.problem = status, problem or {}


class DataChangedError(PortalError):
    """Records of the selection were withdrawn after it was made."""

    def __init__(self, promised: int, found: int) -> None:
        super().__init__(
            f"The selection had {promised} records, and the portal now gives {found}. Some were "
            "withdrawn or restored meanwhile. Select again."
        )


class PortalWarning(UserWarning):
    """What the portal says that a user of these data must know."""
