"""`install`, `uninstall` and `doctor` for Windows and the Mac, against fake profiles."""

import dataclasses
from importlib.metadata import version

import pytest

from pshxl.hosts import doctor, installation
from pshxl.hosts.excel import setup
from pshxl.hosts.machine import Machine
from tests.support.books import pshxl

CHILD = "Python starts as a child process, and loads pshxl"


def touch(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("theirs")
    return path


def windows(home, python="env"):
    for name in (
        "Scripts/python.exe",
        "Scripts/pythonw.exe",
        *(f"xlwings{n}-{version('xlwings')}.dll" for n in (32, 64)),
    ):
        touch(home / python / name)
    environ = {"USERPROFILE": str(home), "APPDATA": str(home / "Roaming"), "LOCALAPPDATA": str(home / "Local")}
    return Machine("windows", home, environ, home / python / "Scripts/python.exe", lambda key, name: None)


def failed(machine, workbook=None):
    """The fake Python cannot start, which is one of the faults to find."""
    faults = [each for each in doctor.examine(machine, workbook) if not each.passed]
    assert faults[0].what == CHILD and all(each.remedy for each in faults)
    return " ".join(each.what for each in faults[1:])


def everything(home):
    return {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}


def test_windows_is_set_up_repeatably_and_left_as_it_was(tmp_path):
    machine = windows(tmp_path, "my env")
    touch(tmp_path / "Roaming/Microsoft/Excel/XLSTART/PERSONAL.XLSB"), touch(tmp_path / ".xlwings/xlwings.conf")
    before = everything(tmp_path)
    assert "settings" in failed(machine) and "add-in" in failed(machine)
    for _ in range(2):
        list(installation.install(machine))
    assert failed(machine) == ""
    assert (
        tmp_path / ".pshxl/pshxl.conf"
    ).read_bytes() == f'"INTERPRETER_WIN","{tmp_path}/my env/Scripts/pythonw.exe"\r\n'.encode()
    assert (tmp_path / "Roaming/Microsoft/Excel/XLSTART/pshxl.xlam").is_file()
    list(installation.uninstall(machine))
    assert everything(tmp_path) == before and not (tmp_path / ".pshxl").exists()


@pytest.mark.parametrize(
    ("python", "spoil", "words"),
    [
        ("env", lambda home: next(home.glob("env/xlwings64*")).unlink(), "DLLs"),
        ("env", lambda home: touch(home / "env/conda-meta/history"), "conda"),
        ("env", lambda home: touch(home / "Local/Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe/x"), "Store edition"),
        ("env", lambda home: touch(home / "Roaming/Microsoft/Excel/XLSTART/pshxl.xlam"), "add-in is this version's"),
        ("OneDrive - Firm", lambda home: None, "OneDrive"),
        ("WindowsApps", lambda home: None, "Microsoft Store's"),
    ],
)
def test_doctor_knows_each_cause(tmp_path, python, spoil, words):
    list(installation.install(machine := windows(tmp_path, python)))
    spoil(tmp_path)
    assert words in failed(machine)


def test_doctor_on_macro_settings_a_blocked_file_and_another_xlwings(tmp_path, monkeypatch):
    list(installation.install(machine := windows(tmp_path)))
    assert "unsigned macros" in failed(dataclasses.replace(machine, setting=lambda key, name: 4))
    pshxl("new", workbook := tmp_path / "site.xlsm", "--example", "small-scale")
    assert failed(machine, workbook) == ""
    touch(tmp_path / "site.xlsm:Zone.Identifier")
    assert "not blocked" in failed(machine, workbook)
    monkeypatch.setattr(doctor, "version", lambda name: "0.1")
    assert all(words in failed(machine, workbook) for words in ("xlwings is version", "for this xlwings"))


@pytest.mark.parametrize("had_script", [False, True])
def test_the_mac_keeps_an_applescript_that_was_there(tmp_path, had_script):
    machine = Machine("mac", tmp_path, {}, touch(tmp_path / "env/bin/python"))
    touch(setup.mac_container(tmp_path) / "other")
    if had_script:
        touch(setup.script_path(machine))
    before = everything(tmp_path)
    for _ in range(2):
        list(installation.install(machine))
    assert failed(machine) == ""
    list(installation.uninstall(machine))
    assert everything(tmp_path) == before
