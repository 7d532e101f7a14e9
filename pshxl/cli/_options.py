"""What several commands share."""

from pathlib import Path

import click

FILE = click.Path(path_type=Path, readable=False)  # our own checks say more
force_option = click.option("--force", is_flag=True, help="Replace the output file if it exists.")
node_option = click.option("--node", metavar="NAME", help="The hub, zone, node or column, if a file has several.")
unit_option = click.option(
    "--unit", type=click.Choice(["kW", "MW"], case_sensitive=False), help="The unit of a load whose header names none."
)
repeats_option = click.option(
    "--repeats",
    type=click.Choice(["mean", "max", "min"]),
    help="What to take where one time has two different values. Without it they are refused.",
)
zone_option = click.option("--zone", metavar="NAME", help="The time zone of a plain table, as America/Los_Angeles.")
profile_option = click.option("--profile", type=FILE, help="A LibreOffice profile folder other than the usual.")
