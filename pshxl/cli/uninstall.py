from pathlib import Path

import click

from pshxl.cli._options import profile_option


@click.command()
@profile_option
def uninstall(profile: Path | None) -> None:
    """Take the functions out of this user's Excel and LibreOffice. Workbooks and other macros stay."""
    from pshxl.hosts import installation
    from pshxl.hosts.machine import Machine

    click.echo("\n".join(installation.uninstall(Machine.current(), profile)))
