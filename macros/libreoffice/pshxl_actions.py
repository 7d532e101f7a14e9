"""pshxl's actions, under Tools > Macros > Run Macro > My Macros > pshxl_actions.

They are in Python, not Basic, because a cell of a received workbook can call any Basic procedure.
"""

import contextlib
import runpy
import tempfile
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue

_CONTENTS, _YES = 1 | 2 | 4 | 16, 2
_INFORMATION, _QUESTION = ("INFOBOX", 1), ("QUERYBOX", 3)


def _bridge():
    context = uno.getComponentContext()
    paths = context.ServiceManager.createInstanceWithContext("com.sun.star.util.PathSubstitution", context)
    profile = uno.fileUrlToSystemPath(paths.getSubstituteVariableValue("user"))
    return runpy.run_path(str(Path(profile, "Scripts", "python", "pshxl_bridge.py")))


def _act(action, *arguments):
    bridge = _bridge()
    try:
        reply = bridge["exchange"]({"action": action, "arguments": arguments})
    except bridge["NoWorker"] as error:
        reply = {"error": str(error)}
    return reply.get("value") or [["error", reply["error"]]]


def _service(name):
    return _bridge()["service"](name)


def _document():
    return _service("frame.Desktop").CurrentComponent


def _say(words, kind=_INFORMATION):
    window = _service("frame.Desktop").CurrentFrame.ContainerWindow
    box = uno.Enum("com.sun.star.awt.MessageBoxType", kind[0])
    return window.Toolkit.createMessageBox(window, box, kind[1], "pshxl", words).execute()


def _ask(words):
    """A line of text, or None if the user cancels."""
    model = _service("awt.UnoControlDialogModel")
    model.Title, model.Width, model.Height = "pshxl", 260, 130
    controls = (
        ("FixedText", {"PositionY": 6, "Width": 248, "Height": 80, "Label": words, "MultiLine": True}),
        ("Edit", {"PositionY": 90, "Width": 248, "Height": 14}),
        ("Button", {"PositionY": 110, "Width": 50, "Height": 14, "PushButtonType": 1, "DefaultButton": True}),
    )
    for kind, settings in controls:
        control = model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
        for name, value in {"PositionX": 6, **settings}.items():
            setattr(control, name, value)
        model.insertByName(kind, control)
    dialog = _service("awt.UnoControlDialog")
    dialog.setModel(model)
    dialog.createPeer(_service("awt.Toolkit"), None)
    text = dialog.getControl("Edit").Text if dialog.execute() else None
    dialog.dispose()
    return text


def _pick(title, save):
    picker = _service("ui.dialogs.FilePicker")
    uno.invoke(picker, "initialize", ((uno.Any("short", 10 if save else 0),),))  # 10 adds the extension
    picker.setTitle(title)
    picker.appendFilter(*(("Workbook", "*.xlsx") if save else ("Downloads", "*.*")))
    picker.setMultiSelectionMode(not save)
    return [uno.fileUrlToSystemPath(url) for url in picker.getSelectedFiles()] if picker.execute() else []


def _range(document, name):
    names = getattr(document, "NamedRanges", None)
    return names.getByName(name).ReferredCells if names is not None and names.hasByName(name) else None


@contextlib.contextmanager
def _copy_of(document):
    """The workbook as it stands, without saving over the user's file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "workbook.xlsx")
        document.storeToURL(path.as_uri(), (PropertyValue(Name="FilterName", Value="Calc MS Excel 2007 XML"),))
        yield str(path)


def paste_prices(document, paths, node):
    """Status and words."""
    target = _range(document, "prices")
    if target is None:
        return "error", "This workbook has no Prices sheet."
    first, *rows = _act("prices", paths, node)
    if rows:
        at = target.RangeAddress
        target.clearContents(_CONTENTS)
        corners = (at.StartColumn, at.StartRow, at.StartColumn + len(rows[0]) - 1, at.StartRow + len(rows) - 1)
        target.Spreadsheet.getCellRangeByPosition(*corners).setDataArray(tuple(map(tuple, rows)))
        _range(document, "prices_source").setString(first[2])
    return tuple(first[:2])


def export_to(document, path):
    original = uno.fileUrlToSystemPath(document.URL) if document.URL.startswith("file:") else None
    with _copy_of(document) as copy:
        return _act("export", copy, path, original)[0][1]


def findings(document):
    with _copy_of(document) as copy:
        return _act("check", copy)[0][1]


def empty_overrides(document):
    lines = _range(document, "override_cells")
    if lines is None:
        return "This workbook has no cost sheet."
    first, *columns = _act("override_columns", *lines.getDataArray()[0])
    for column, *_ in columns:
        lines.getCellRangeByPosition(column - 1, 1, column - 1, lines.Rows.Count - 1).clearContents(_CONTENTS)
    return first[1] or "The overrides are cleared."


def New_workbook(*_):
    example = _ask(_act("examples")[0][1])
    for path in [] if example is None else _pick("New workbook", save=True):
        status, words = _act("new", path, example)[0]
        if status == "ok":
            _service("frame.Desktop").loadComponentFromURL(Path(path).as_uri(), "_blank", 0, ())
        else:
            _say(words)


def Import_prices(*_):
    document, paths, node = _document(), "|".join(_pick("Price downloads", save=False)), ""
    while paths and node is not None:
        status, words = paste_prices(document, paths, node)
        if status != "node":
            _say(words)
            return
        node = _ask(words)


def Export(*_):
    document = _document()
    for path in _pick("Export", save=True):
        _say(export_to(document, path))


def Clear_overrides(*_):
    document = _document()
    if _say("Clear every override on the cost sheet, and its reason?", _QUESTION) == _YES:
        _say(empty_overrides(document))


def Check(*_):
    _say(findings(_document()))


def Restart_Python(*arguments):
    _bridge()["restart"]()
    document = arguments[0] if arguments and hasattr(arguments[0], "calculateAll") else _document()
    if hasattr(document, "calculateAll"):
        document.calculateAll()


g_exportedScripts = (New_workbook, Import_prices, Export, Clear_overrides, Check, Restart_Python)
