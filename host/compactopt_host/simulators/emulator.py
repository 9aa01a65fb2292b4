"""The process that runs rp2040py. Its own command line can neither reset the chip nor end with its parent."""

import asyncio
import os
import sys
from typing import Any

from rp2040py.boards import BOARDS, resolve_firmware
from rp2040py.cli.pty_repl import PtyInteractiveRepl
from rp2040py.cli.socket_repl import SocketInteractiveRepl
from rp2040py.device.mp_device import MicroPythonDevice

_BOOT_SECONDS = 120


async def emulate(image: str, files: str | None = None) -> None:
    device = MicroPythonDevice(board=resolve_firmware(BOARDS["pico"], "micropython", image), filesystem=files)
    # Its default of 10 µs buries the firmware in empty USB packets, and the emulation runs several times slower.
    device.mcu.usb_ctrl.read_delay_microseconds = 1000
    repl: Any
    if os.name == "posix":
        repl = PtyInteractiveRepl(device.cdc, device.simulator, os._exit)
    else:
        repl = SocketInteractiveRepl(device.cdc, device.simulator, os._exit, port=0)
    await repl.start()
    await device.astart(_BOOT_SECONDS)
    print(repl.slave_path if os.name == "posix" else f"socket://127.0.0.1:{repl.port}", flush=True)
    while line := (await asyncio.to_thread(sys.stdin.readline)).strip():
        if line == "reset":
            await device.ahard_reset(timeout=_BOOT_SECONDS)
        else:
            device.dump_flash_image(line.removeprefix("save "))
        print("done", flush=True)
    os._exit(0)


if __name__ == "__main__":
    asyncio.run(emulate(*sys.argv[1:]))
