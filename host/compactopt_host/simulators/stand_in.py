"""The agent in CPython, behind a loopback socket, for systems where MicroPython has no wheel."""

import os
import queue
import signal
import socket
import sys
import threading
import traceback
from typing import BinaryIO

from compactopt.link.agent import serve

from ..system.processes import interrupt_main_thread, private_input


class SocketConsole:
    def __init__(self, connection: socket.socket) -> None:
        self._connection = connection
        self._bytes: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self.running = False
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        while byte := self._connection.recv(1):
            if byte == b"\x03" and self.running:
                self.running = False
                interrupt_main_thread()
            self._bytes.put(byte)

    def read(self) -> bytes:
        try:
            return self._bytes.get(timeout=1)
        except queue.Empty:
            return b""

    def write(self, data: bytes | str) -> None:
        self._connection.sendall(data.encode() if isinstance(data, str) else data)

    def flush(self) -> None:
        """For print()."""


def raw_repl(console: SocketConsole) -> None:
    """It runs the agent, and takes any other program as done."""
    program = b""
    while True:
        byte = console.read()
        if byte == b"\x01":
            console.write(b"raw REPL; CTRL-B to exit\r\n>")
            program = b""
        elif byte == b"\x04" and not program:
            console.write(b"OK\r\nMPY: soft reboot\r\nraw REPL; CTRL-B to exit\r\n>")
        elif byte != b"\x04":
            program += byte
        elif b"serve()" not in program:
            program = b""
            console.write(b"OK\x04\x04>")
        else:
            program = b""
            console.running = True
            try:
                console.write(b"OK")
                serve(console)
            except (Exception, KeyboardInterrupt):
                console.write(traceback.format_exc())
            console.running = False
            console.write(b"\x04\x04>")


def end_with_parent(given: BinaryIO) -> None:
    given.read()
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=end_with_parent, args=(private_input(),), daemon=True).start()
    with socket.create_server(("127.0.0.1", 0)) as server:
        print(f"socket://127.0.0.1:{server.getsockname()[1]}", flush=True)
        connection = server.accept()[0]
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    sys.stdout = console = SocketConsole(connection)
    raw_repl(console)


if __name__ == "__main__":
    main()
