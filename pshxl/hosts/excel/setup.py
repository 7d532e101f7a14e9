"""Putting the add-in and its settings where the user's Excel looks, and taking them out. No rights are needed."""

import csv
import locale
from importlib.metadata import version
from pathlib import Path

from pshxl.errors import InputError
from pshxl.hosts.machine import Machine, put, remove, remove_if_empty

_OUR_SCRIPT = "PSHXL_PLACED_APPLESCRIPT"


def mac_container(home: Path) -> Path:
    """Excel's sandbox."""
    return home / "Library/Containers/com.microsoft.Excel/Data"


def settings_path(machine: Machine) -> Path:
    if machine.system == "mac":
        return mac_container(machine.home) / "pshxl.conf"
    return machine.folder("USERPROFILE") / ".pshxl" / "pshxl.conf"


def add_in_path(machine: Machine) -> Path:
    if machine.system == "mac":
        office = machine.home / "Library/Group Containers/UBF8T346G9.Office"
        return office / "User Content.localized/Startup.localized/Excel/pshxl.xlam"
    return machine.folder("APPDATA", "AppData", "Roaming") / "Microsoft/Excel/XLSTART/pshxl.xlam"


def script_path(machine: Machine) -> Path:
    """The AppleScript through which xlwings starts Python."""
    return machine.home / f"Library/Application Scripts/com.microsoft.Excel/xlwings-{version('xlwings')}.applescript"


def interpreter(machine: Machine) -> tuple[str, Path]:
    """Its key in the settings, and its path. On Windows it is the Python that opens no console."""
    if machine.system == "mac":
        return "INTERPRETER_MAC", machine.python
    windowless = machine.python.with_name("pythonw.exe")
    return "INTERPRETER_WIN", windowless if windowless.is_file() else machine.python


def _encoding(machine: Machine) -> str:
    """VBA reads text in the system's old code page."""
    return "mac_roman" if machine.system == "mac" else locale.getencoding()


def read_settings(machine: Machine) -> dict[str, str]:
    path = settings_path(machine)
    lines = path.read_text(_encoding(machine), "replace").splitlines() if path.is_file() else []
    return {row[0]: row[1] for row in csv.reader(lines) if len(row) > 1}


def install(machine: Machine) -> None:
    from pshxl.hosts.excel.project import add_in, xlwings_file

    key, python = interpreter(machine)
    settings = {key: str(python)}
    if machine.system == "mac" and (_OUR_SCRIPT in read_settings(machine) or not script_path(machine).exists()):
        put(script_path(machine), xlwings_file(script_path(machine).name).read_bytes())
        settings[_OUR_SCRIPT] = "yes"  # one that was there already is the user's, and stays
    try:
        text = "".join(f'"{name}","{value}"\r\n' for name, value in settings.items()).encode(_encoding(machine))
    except UnicodeEncodeError:
        raise InputError(
            f"Excel cannot spell the path {python}. Install Python in a folder with a plain name."
        ) from None
    put(add_in_path(machine), add_in())
    put(settings_path(machine), text)


def uninstall(machine: Machine) -> bool:
    """Whether there was anything to remove."""
    ours = [
        add_in_path(machine),
        *[script_path(machine)] * (_OUR_SCRIPT in read_settings(machine)),
        settings_path(machine),
    ]
    removed = [remove(path) for path in ours]
    if machine.system == "windows":
        remove_if_empty(settings_path(machine).parent)
    return any(removed)
