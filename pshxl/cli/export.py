from pathlib import Path

import click

from pshxl.cli._options import FILE, force_option


@click.command()
@click.argument("workbook", type=FILE)
@click.argument("out", type=FILE)
@force_option
def export(workbook: Path, out: Path, force: bool) -> None:
    """Recompute a saved WORKBOOK, and write OUT, an .xlsx that needs no Python."""
    from pshxl.workbook.jobs import export_workbook

    click.echo("\n".join(export_workbook(workbook, out, force).lines()))
    click.echo(f"Wrote {out}")
