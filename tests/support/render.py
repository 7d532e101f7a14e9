"""Pictures of each sheet's first pages, as they print: `python -m tests.support.render FILE OUTDIR`.

They are named like `02-Cost model-1.png`. Stored values are shown, unless `--recalculate` is given.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

from tests.support.calc import Calc


def render(calc, path, folder, pages=2, dpi=80, recalculate=False, sheets=()):
    """Write the pictures, and return their paths."""
    folder.mkdir(parents=True, exist_ok=True)
    pictures = []
    with calc.open(path) as book, tempfile.TemporaryDirectory() as scratch:
        if recalculate:
            book.calculate_all()
        for number, name in enumerate(book.sheet_names(), 1):
            pdf = Path(scratch, f"{number}.pdf")
            if (sheets and name not in sheets) or not book.print_sheet(name, pdf, pages):
                continue
            subprocess.run(["pdftoppm", "-png", "-r", str(dpi), pdf, pdf.with_suffix("")], check=True)
            for page, picture in enumerate(sorted(Path(scratch).glob(f"{number}-*.png")), 1):
                pictures.append(folder / f"{number:02}-{name}-{page}.png")
                pictures[-1].write_bytes(picture.read_bytes())
    return pictures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("outdir", type=Path)
    parser.add_argument("--pages", type=int, default=2, help="of each sheet")
    parser.add_argument("--dpi", type=int, default=80)
    parser.add_argument("--recalculate", action="store_true")
    parser.add_argument("--sheet", action="append", default=[], help="only this sheet; may be repeated")
    given = parser.parse_args()
    with Calc() as calc:
        print(*render(calc, given.file, given.outdir, given.pages, given.dpi, given.recalculate, given.sheet), sep="\n")


if __name__ == "__main__":
    main()
