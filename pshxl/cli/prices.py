from pathlib import Path

import click

from pshxl.cli._options import FILE, force_option, node_option, repeats_option, unit_option, zone_option


@click.command()
@click.argument("files", type=FILE, nargs=-1, required=True)
@click.option("-o", "--out", type=FILE, required=True, help="The CSV file to write.")
@node_option
@click.option("--load", is_flag=True, help="The files hold a load, not prices. --unit says so too.")
@unit_option
@zone_option
@repeats_option
@force_option
def prices(files: tuple[Path, ...], out: Path, load: bool, force: bool, **choices: str | None) -> None:
    """Turn market operators' downloads, or plain tables, into one table of prices or of load."""
    from pshxl.files.markets import Choices, import_series
    from pshxl.files.tables import write_csv
    from pshxl.files.writing import check_target

    check_target(out, force, files)
    imported = import_series(files, Choices(load=load or choices["unit"] is not None, **choices))
    write_csv(out, imported.rows, force, files)
    click.echo("\n".join([*imported.report, f"Wrote {out}"]))
