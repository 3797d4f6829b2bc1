"""The limits that an operator may change, without depending on the application's settings."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """Far above real deliveries; they stop a file that was made to fill the disk or the memory."""

    unpacked_bytes: int = 64_000_000_000
    members: int = 200_000
    nesting: int = 8
    image_pixels: int = 2_000_000_000  # of all pages; an A0 roll 12 m long at 300 dpi
    grid_cells: int = 500_000_000
    grid_cells_in_memory: int = 100_000_000


_limits = Limits()


def limits() -> Limits:
    return _limits


def set_limits(new: Limits) -> None:
    """Hold every later read to these."""
    global _limits
    _limits = new
