"""The ways out that Python's signals miss on Windows: a closed console, logging off and shutting down.

Windows ends the process as soon as its handler returns, or after about five seconds, so each handler blocks.
"""

import ctypes
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from ctypes import wintypes

assert sys.platform == "win32"

WINDOW_TITLE = "compactopt"
_CTRL_BREAK = 1
_ENDINGS = (2, 5, 6)  # CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT and CTRL_SHUTDOWN_EVENT
_WM_CLOSE, _WM_ENDSESSION, _WM_DESTROY = 0x10, 0x16, 0x02
_GWLP_WNDPROC = -4
_MESSAGE = wintypes.HWND, wintypes.UINT, wintypes.WPARAM, wintypes.LPARAM
_Handler = ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.DWORD)
_Procedure = ctypes.WINFUNCTYPE(wintypes.LPARAM, *_MESSAGE)
_kernel, _user = ctypes.WinDLL("kernel32"), ctypes.WinDLL("user32")
_user.CreateWindowExW.restype = wintypes.HWND
_user.DefWindowProcW.argtypes = _user.PostMessageW.argtypes = _MESSAGE
_user.DefWindowProcW.restype = wintypes.LPARAM
_set_window = getattr(_user, "SetWindowLongPtrW", None) or _user.SetWindowLongW
_set_window.argtypes = wintypes.HWND, ctypes.c_int, _Procedure
_ending = threading.Event()
_callbacks: list[object] = []  # Windows may be inside one at any time, so none is ever freed


@contextmanager
def delaying_the_end(interrupt: Callable[[], None]) -> Iterator[None]:
    """When Windows is about to end the process, call `interrupt`, and hold on until the block is left."""
    left = threading.Event()

    def hold_on() -> None:
        _ending.set()
        if not left.is_set():
            interrupt()
        left.wait()

    def on_event(event: int) -> bool:
        if event in _ENDINGS:
            hold_on()
        elif event == _CTRL_BREAK:  # as SIGBREAK, it would wake no sleep
            interrupt()
        return event == _CTRL_BREAK

    _callbacks.append(handler := _Handler(on_event))
    with ExitStack() as stack:
        _kernel.SetConsoleCtrlHandler(handler, True)
        stack.callback(_kernel.SetConsoleCtrlHandler, handler, False)
        stack.enter_context(_hidden_window(hold_on))
        stack.callback(left.set)  # first, as removing a handler waits for it
        yield


@contextmanager
def _hidden_window(on_end: Callable[[], None]) -> Iterator[None]:
    """A process that has loaded user32, as ctypes does, hears of a log-off only through a window."""
    made: list[int] = []
    ready = threading.Event()

    def on_message(window: int, message: int, first: int, second: int) -> int:
        if message == _WM_ENDSESSION and first:
            on_end()
        elif message == _WM_DESTROY:
            _user.PostQuitMessage(0)
        return _user.DefWindowProcW(window, message, first, second)

    def pump() -> None:
        if window := _user.CreateWindowExW(0, "STATIC", WINDOW_TITLE, 0, 0, 0, 0, 0, None, None, None, None):
            _callbacks.append(procedure := _Procedure(on_message))
            _set_window(window, _GWLP_WNDPROC, procedure)
            made.append(window)
        ready.set()
        message = wintypes.MSG()
        while window and _user.GetMessageW(ctypes.byref(message), None, 0, 0) > 0:
            _user.DispatchMessageW(ctypes.byref(message))

    threading.Thread(target=pump, daemon=True).start()
    ready.wait(10)
    try:
        yield
    finally:
        for window in made:
            _user.PostMessageW(window, _WM_CLOSE, 0, 0)


@contextmanager
def ignoring_ctrl_c() -> Iterator[None]:
    """Unlike an ignored signal, this is inherited by the programs that start meanwhile."""
    _ignore_ctrl_c(True)
    try:
        yield
    finally:
        _ignore_ctrl_c(False)


def _ignore_ctrl_c(ignore: bool) -> None:
    if not _ending.is_set():  # the handler that holds on has the lock that this call takes
        _kernel.SetConsoleCtrlHandler(None, ignore)
