"""The Python that Excel starts on Windows: xlwings' COM server, which ends when that Excel does."""

import os
import sys
import threading


def _end_with(process_id: int) -> None:
    import win32api
    import win32con
    import win32event

    win32event.WaitForSingleObject(win32api.OpenProcess(win32con.SYNCHRONIZE, False, process_id), win32event.INFINITE)
    os._exit(0)


def main(class_id: str, excel_process_id: str) -> None:
    from xlwings.com_server import serve

    threading.Thread(target=_end_with, args=(int(excel_process_id),), daemon=True).start()
    serve(class_id)


if __name__ == "__main__":
    main(*sys.argv[1:])
