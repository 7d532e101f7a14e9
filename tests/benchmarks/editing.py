"""Opening and editing workbooks in real LibreOffice."""

import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

import psutil

from tests.support.books import COST, make, type_into
from tests.support.calc import Calc
from tests.support.sites import LARGE, block


def timed(calc, job):
    start = perf_counter()
    with calc.counting() as calls:
        result = job()
    return perf_counter() - start, calls, result


def edits(calc, name, edit, values):
    runs = [timed(calc, lambda value=value: edit(value)) for value in values]
    calls = runs[-1][1]
    dispatching = sum("dispatch" in call.label.lower() for call in calls)
    print(f"  {name}: {median(run[0] for run in runs):.2f} s, {len(calls)} Python calls, {dispatching} for dispatch")


def main():
    with tempfile.TemporaryDirectory() as folder, Calc() as calc:
        with calc.open() as blank:
            blank.set("A1", block(LARGE))
            first = timed(calc, lambda: blank.set_formula("D1", "=PSH_ICC(A1:B60)"))[0]
        print(f"The first call, which starts Python: {first:.2f} s")
        for name, parts in (("The cost sheets alone", ["cost", "ferc"]), ("The finished workbook", None)):
            path = make(Path(folder, "site.xlsx"), parts=parts)
            opening, _, book = timed(calc, lambda path=path: calc.open(path))
            whole = timed(calc, book.calculate_all)[0]
            print(f"{name}: opens in {opening:.1f} s, and recalculates whole in {whole:.2f} s")
            edits(calc, "a head", lambda value, book=book: book.set(COST + "C21", value), range(1500, 1507))
            edits(calc, "an override", lambda value, book=book: book.set(COST + "M59", value), range(5000, 5007))
            if parts is None:
                rates = [0.05 + n / 1000 for n in range(7)]
                edits(
                    calc, "the discount rate", lambda v, book=book: type_into(book, "finance", discount_rate=v), rates
                )
            print(f"  the worker's memory: {psutil.Process(calc.worker_pid()).memory_info().rss / 1e6:.0f} MB")
            book.close()


if __name__ == "__main__":
    main()
