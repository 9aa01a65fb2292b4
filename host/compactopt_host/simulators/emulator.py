"""The process that runs rp2040py. Its own command line can neither reset the chip nor end with its parent."""

import asyncio
import os
import sys
from pathlib import Path
from typing import Any

from littlefs import LittleFS
from rp2040py.boards import BOARDS, resolve_firmware
from rp2040py.cli.pty_repl import PtyInteractiveRepl
from rp2040py.cli.socket_repl import SocketInteractiveRepl
from rp2040py.device.mp_device import MicroPythonDevice

from ..system.processes import private_input

_BOOT_SECONDS = 120


def format_flash(folder: Path, layout: Any) -> Path:
    """A file system that holds the folder's files."""
    system = LittleFS(
        block_size=layout.fs_blocksize, block_count=layout.fs_blockcount, prog_size=256, disk_version=0x20000
    )
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if path.is_dir():
            system.mkdir(name)
        else:
            with system.open(name, "wb") as file:
                file.write(path.read_bytes())
    system.unmount()
    image = folder / "flash.bin"
    image.write_bytes(system.context.buffer)
    return image


async def emulate(image: str, folder: str) -> None:
    board = resolve_firmware(BOARDS["pico"], "micropython", image)
    device = MicroPythonDevice(board=board, filesystem=format_flash(Path(folder), board.layout))
    # Its default of 10 µs buries the firmware in empty USB packets, which slows it several times over.
    device.mcu.usb_ctrl.read_delay_microseconds = 1000
    repl: Any
    if os.name == "posix":
        repl = PtyInteractiveRepl(device.cdc, device.simulator, os._exit)
    else:
        repl = SocketInteractiveRepl(device.cdc, device.simulator, os._exit, port=0)
    await repl.start()
    await device.astart(_BOOT_SECONDS)
    print(repl.slave_path if os.name == "posix" else f"socket://127.0.0.1:{repl.port}", flush=True)
    given = private_input()
    while order := (await asyncio.to_thread(given.readline)).split():
        if order[0] == b"pin":
            print(device.mcu.gpio[int(order[1])].value.name, flush=True)
        else:
            await device.ahard_reset(timeout=_BOOT_SECONDS)
            print("done", flush=True)
    os._exit(0)


if __name__ == "__main__":
    asyncio.run(emulate(*sys.argv[1:]))
