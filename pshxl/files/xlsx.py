"""Opening a user's workbook to read it."""

import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import openpyxl
from openpyxl.utils.exceptions import InvalidFileException

from pshxl.errors import InputError
from pshxl.files.limits import MAX_UNPACKED_BYTES, check_readable

_OLE_SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")  # both .xls files and encrypted workbooks
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, InvalidFileException, SyntaxError, EOFError, OSError),
    *(LookupError, TypeError, ValueError, AttributeError, NotImplementedError, OverflowError, RuntimeError),
)


def is_workbook(path: Path) -> bool:
    """By its first bytes, whatever its name."""
    check_readable(path)
    with path.open("rb") as file:
        start = file.read(8)
    return start.startswith(b"PK\x03\x04") or start == _OLE_SIGNATURE


def _check_package(path: Path) -> None:
    if not is_workbook(path):
        raise InputError(f"{path} is not an .xlsx or .xlsm workbook")
    with path.open("rb") as file:
        if file.read(8) == _OLE_SIGNATURE:
            if "EncryptionInfo".encode("utf-16-le") in file.read():
                raise InputError(f"{path} is encrypted. Save a copy without a password.")
            raise InputError(f"{path} is an old .xls workbook, or is encrypted. Save it as .xlsx, with no password.")
    with zipfile.ZipFile(path) as package:
        # zipfile never unpacks a part past its declared size, so the declared sizes bound the work.
        if (size := sum(part.file_size for part in package.infolist())) > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES / 1e6:,.0f} MB"
            raise InputError(f"{path} unpacks to {size / 1e6:,.0f} MB, over the limit of {limit}")
        if "xl/workbook.xml" not in package.namelist():
            raise InputError(
                f"{path} is not an .xlsx or .xlsm workbook. Save it as .xlsx, or unpack it if it is a zip."
            )


@contextmanager
def open_workbook(path: Path, values: bool = True) -> Iterator[openpyxl.Workbook]:
    """The workbook, streamed and read-only, with stored `values` or with formulas.

    Parts are parsed as they are iterated, so damage found inside the block is reported too: keep other work out of it.
    """
    try:
        _check_package(path)
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about parts that openpyxl would lose on saving
            book = openpyxl.load_workbook(file, read_only=True, data_only=values, keep_links=False)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some writers declare too few rows
            try:
                yield book
            finally:
                book.close()
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{path} is damaged, and cannot be read as a workbook ({error})") from None
