"""A sign of life each second. Without it a laptop cannot tell a long trial from a board that has reset."""

import select
import sys
import time

if False:  # for type checkers
    from collections.abc import Callable


class Heartbeat:
    """It takes nothing that a rig may need: rp2 has any number of timers, and the ESP32 of threads."""

    def __init__(self, beat: "Callable[[], None]") -> None:
        self._beat = beat
        self._timer = None
        self.running = True
        try:
            if sys.platform == "rp2":
                from machine import Timer

                self._timer = Timer(period=1000, callback=lambda _: beat())
            else:
                import _thread

                _thread.start_new_thread(self._keep_beating, ())
        except (ImportError, OSError, MemoryError):  # the laptop is told, and then waits for any trial
            self.running = False

    def _keep_beating(self) -> None:
        """An ESP32's sleep spins out its last tick while it holds the GIL. A poll of nothing never spins."""
        poll = getattr(select.poll(), "ipoll", None) if hasattr(select, "poll") else None
        while self.running:
            self._beat()
            poll(1000) if poll else time.sleep(1)

    def stop(self) -> None:
        self.running = False
        if self._timer:
            self._timer.deinit()
