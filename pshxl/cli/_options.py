"""What several commands share."""

from pathlib import Path

import click

FILE = click.Path(path_type=Path, readable=False)  # our own checks say more
force_option = click.option("--force", is_flag=True, help="Replace the output file if it exists.")
node_option = click.option("--node", metavar="NAME", help="The hub, zone or node, if a file has several.")
