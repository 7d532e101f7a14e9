"""xlwings' real COM server, with Windows mocked. Reads calls as JSON, prints their results.

It runs in a process of its own, since the mocks cannot be taken back.
"""

import ctypes
import json
import sys
from datetime import datetime
from unittest.mock import MagicMock

import xlwings

MISSING = -2147352572  # how COM passes an argument that VBA was not given


def _mock_windows():
    names = "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com"
    names += " win32com.client win32com.server win32com.server.dispatcher win32com.server.policy win32com.server.util"
    sys.modules.update({name: MagicMock(name=name) for name in [*names.split(), "xlwings._win32patch"]})
    sys.modules["pywintypes"].TimeType = type("TimeType", (datetime,), {})
    client = sys.modules["win32com"].client = sys.modules["win32com.client"]
    client.CDispatch, client.DispatchBaseClass, client.CoClassBaseClass = (type(name, (), {}) for name in "ABC")
    sys.modules["win32com"].server.util.unwrap.side_effect = ValueError  # no argument is a wrapped object
    ctypes.windll = ctypes.oledll = ctypes.PyDLL = MagicMock()
    sys.modules["pythoncom"].__file__ = "pythoncom.dll"
    sys.modules["pythoncom"].TypeIIDs = {sys.modules["pythoncom"].IID_IDispatch: type("PyIDispatch", (), {})}


def main():
    _mock_windows()
    from xlwings import _xlwindows, com_server

    xlwings.engines.add(engine := xlwings.main.Engine(impl=_xlwindows.engine))
    xlwings.engines.active = engine

    def as_com(value):
        return tuple(map(as_com, value)) if isinstance(value, list) else value

    server = com_server.XLPython()
    print(
        json.dumps(
            [server.CallUDF(module, name, as_com(arguments)) for module, name, arguments in json.load(sys.stdin)]
        )
    )


if __name__ == "__main__":
    main()
