from pathlib import Path

import click

from pshxl.cli._options import profile_option


@click.command()
@profile_option
def install(profile: Path | None) -> None:
    """Put the functions into this user's Excel and LibreOffice. Close both first."""
    from pshxl.hosts import installation
    from pshxl.hosts.machine import Machine

    click.echo("\n".join(installation.install(Machine.current(), profile)))
