from pathlib import Path

import click

from pshxl.cli._options import FILE, profile_option


@click.command()
@click.argument("workbook", type=FILE, required=False)
@profile_option
def doctor(workbook: Path | None, profile: Path | None) -> None:
    """Check the set-up, and a WORKBOOK that will not calculate, and say how to mend what is wrong."""
    from pshxl.hosts.doctor import examine
    from pshxl.hosts.machine import Machine

    faults = 0
    for verdict in examine(Machine.current(), workbook, profile):
        click.echo(f"ok      {verdict.what}" if verdict.passed else f"NOT SO  {verdict.what}\n        {verdict.remedy}")
        faults += not verdict.passed
    if faults:
        raise click.ClickException(f"{faults} of the checks failed")
