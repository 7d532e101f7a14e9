"""Limits on users' files. Each lies well above real use, and is checked before the work is done."""

from pathlib import Path

from pshxl.errors import InputError

MAX_FILE_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 5_000_000
MAX_CELLS = 30_000_000


def check_readable(path: Path) -> None:
    """Refuse a file that is missing, empty, locked or too large."""
    try:
        if not path.is_file():
            raise InputError(f"{path} is not a file" if path.exists() else f"{path} does not exist")
        with path.open("rb"):
            size = path.stat().st_size
    except PermissionError:
        raise InputError(f"{path} is locked or not readable. Close it in other programs, and try again.") from None
    if size == 0:
        raise InputError(f"{path} is empty")
    if size > MAX_FILE_BYTES:
        raise InputError(f"{path} is {size / 1e6:,.0f} MB, over the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB")
