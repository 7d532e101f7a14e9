"""CSV text as rows, whatever its encoding, separator and decimal mark."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice

from pshxl.errors import InputError
from pshxl.files.decimals import to_decimal_points
from pshxl.parse.tables import Rows

SEPARATORS = "\t;|,"  # the comma comes last, as it also stands in numbers and names
_MARKS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
_UTF8_SIGN = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x82][\x80-\xbf]")  # as Windows-1252, no word has these
_SEP_LINE = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 200_000, 200
_FIGURE = re.compile(r"\s*[-+−($]*\.?\d|.*\d,\d|.*,\d+,")


def read_delimited(data: bytes, name: str) -> Rows:
    """Rows of text as typed, of unequal lengths, but with decimal commas turned into points."""
    text = _decode(data, name)
    if declared := _SEP_LINE.match(text):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _find_separator(text[:_SAMPLE_CHARACTERS])
    rows: Rows = []
    try:
        rows.extend(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise InputError(
            f"{name}, row {len(rows) + 1}: a quotation mark is unmatched or out of place ({error})"
        ) from None
    _refuse_overlong_rows(rows, name, separator)
    if separator != "," or re.search(r'"[^",\n]*\d,\d', text):
        to_decimal_points(rows, name, commas_likely=separator == ";")
    return rows


def _decode(data: bytes, name: str) -> str:
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in (start := data[:200]):
        encodings = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding).rstrip("\x1a\0")
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _UTF8_SIGN.search(data):
                line = data.count(b"\n", 0, error.start) + 1
                raise InputError(f"{name} is in UTF-8, but line {line} is not. Type its accents again.") from None
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff")
    raise InputError(f"{name} is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV UTF-8, or as .xlsx.")


def _is_words(row: list[str]) -> bool:
    return not any(_FIGURE.match(cell[:100]) for cell in row)


def _find_separator(sample: str) -> str:
    """The first that splits most rows alike, and best of all splits a header so too."""
    found: dict[str, tuple[int, bool]] = {}
    for separator in SEPARATORS:
        try:
            rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), _SAMPLE_ROWS))
        except csv.Error:
            continue
        if widths := Counter(len(row) for row in rows if len(row) > 1).most_common(1):
            width, count = widths[0]
            found[separator] = count, any(len(row) >= width and _is_words(row) for row in rows)
    most = max((count for count, _ in found.values()), default=0)
    likely = [separator for separator, (count, _) in found.items() if 2 * count > most]
    if headed := [separator for separator in likely if found[separator][1]]:
        return headed[0]
    figures = [line for line in sample.splitlines()[:_SAMPLE_ROWS] if "," in line]
    one_column = likely == [","] and all(re.fullmatch(r"-?[\d.]+,\d+", line.strip()) for line in figures)
    return ";" if one_column else next(iter(likely), ",")


def _refuse_overlong_rows(rows: Rows, name: str, separator: str) -> None:
    """An unquoted 1,200 would push the rest of its row under the wrong headers."""
    sample = rows[:_SAMPLE_ROWS]
    width, at = max(((len(row), -at) for at, row in enumerate(sample) if _is_words(row)), default=(0, 0))
    if width < 2 or 2 * width < len(sample[-1]) or max(map(len, rows)) == width:
        return
    for number, row in enumerate(rows[-at:], 1 - at):
        if len(row) > width and any(map(str.strip, row[width:])) and not row[0].startswith("#"):
            raise InputError(
                f"{name}, row {number} has {len(row)} values, and its header has {width}. "
                f"Put quotation marks round any value that holds {separator!r}."
            )
