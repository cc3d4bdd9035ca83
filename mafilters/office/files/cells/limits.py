"""How large a file may be. Each limit is checked before the work that it guards."""

from mafilters._messages import InputError

MAX_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 400_000_000
MAX_CELLS = 30_000_000


def check_bytes(count: int) -> None:
    _check(count, MAX_BYTES, "bytes")


def check_unpacked(count: int) -> None:
    _check(count, MAX_UNPACKED_BYTES, "bytes once unpacked")


def check_cells(count: int) -> None:
    _check(count, MAX_CELLS, "cells from its first to its last")


def _check(count: int, limit: int, unit: str) -> None:
    if count > limit:
        raise InputError(
            f"the file has more than {limit:,} {unit}, the limit",
            hint="download fewer series or dates",
        )
