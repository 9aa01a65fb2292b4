"""The laptop's end of the link: one frame in flight, sent again until it is answered."""

import math
from collections.abc import Callable

from compactopt.link.frames import (
    BUSY,
    BYE,
    ERROR,
    LAST,
    MORE,
    NEXT,
    PIECE,
    TO_BOARD,
    TO_LAPTOP,
    decode,
    encode,
)

from ..system import clock
from ..text.errors import CompactoptError
from ..text.wording import printable
from .port import LinkLost, Port

SILENCE = 15.0  # seconds without an answer, after which the board is taken for lost
_PROBE = b"#>>\n"  # the agent ignores it; a board that has reset echoes it
_MOST_PROBES = 28  # so that they never fill the input of a busy board


class BoardError(CompactoptError):
    """The agent could not carry out a command."""


class Silent(LinkLost):
    """The board has said nothing for too long."""


class AgentStopped(LinkLost):
    """The agent has ended, and the board has not reset."""


class Channel:
    def __init__(self, port: Port, on_text: Callable[[str], None], heard: bytes = b"") -> None:
        self._port = port
        self._on_text = on_text
        self._heard = heard
        self._piece = min(PIECE, (port.profile.input_limit // 2 - 14) // 4 * 3)
        self._sequence = 0
        self._round_trip = 0.1
        self.silence = SILENCE
        self.pulse = math.inf  # seconds without a heartbeat, after which a busy board is taken to have reset

    def request(self, message: bytes, seconds: float = math.inf) -> bytes:
        """`seconds` limits a slow command once it has begun; then comes TimeoutError."""
        for at in range(0, len(message), self._piece):
            last = at + self._piece >= len(message)
            flag, reply = self._exchange(LAST if last else MORE, message[at : at + self._piece], seconds)
        while flag == MORE:
            flag, piece = self._exchange(NEXT, b"", seconds)
            reply += piece
        if flag == ERROR:
            exited = reply.startswith(b"SystemExit")
            raise BoardError(f"the board says: {printable(reply)}" + " (your code called sys.exit)" * exited)
        return reply

    def interrupt(self, seconds: float) -> bool:
        """Stop the agent with Ctrl-C. True once it says that it has stopped, which follows its safe hook."""
        deadline = clock.now() + seconds
        try:
            while clock.now() < deadline:
                self._port.write(b"\x03")
                self._receive(clock.now() + 1, b"")
        except LinkLost as loss:
            return isinstance(loss, AgentStopped)
        return False

    def _exchange(self, flag: str, data: bytes, seconds: float) -> tuple[str, bytes]:
        self._sequence = (self._sequence + 1) & 255
        frame = encode(TO_BOARD, self._sequence, flag, data)
        began = clock.now()
        patience = 0.03 + 4 * self._round_trip
        resent = False
        while True:
            self._port.write(frame)
            answer = self._receive(clock.now() + patience, frame)
            if answer:
                break
            if clock.now() - began > self.silence:
                raise Silent(f"no answer from {self._port.name} in {self.silence:.0f} s")
            patience = min(2 * patience, self.silence / 2)
            resent = True
        # After a resend the answer may be to either copy, so it says only that the link may be slower.
        measured = min(clock.now() - began, 3 * self._round_trip if resent else 0.5)
        self._round_trip = min(0.5, self._round_trip + (measured - self._round_trip) / 4)
        return self._wait_while_busy(seconds, frame) if answer[0] == BUSY else answer

    def _wait_while_busy(self, seconds: float, frame: bytes) -> tuple[str, bytes]:
        deadline = clock.now() + seconds
        beat_at = probe_at = clock.now()
        probes = 0
        while True:
            answer = self._receive(min(deadline, clock.now() + 0.5), frame)
            now = clock.now()
            if answer and answer[0] != BUSY:
                return answer
            if answer:
                beat_at = now
            if now >= deadline:
                raise TimeoutError
            if now - beat_at > self.pulse:
                raise Silent(f"no heartbeat from {self._port.name} in {self.pulse:.0f} s")
            if probes < _MOST_PROBES and now - probe_at > 1.5**probes:
                self._port.write(_PROBE)
                probe_at, probes = now, probes + 1

    def _receive(self, deadline: float, sent: bytes) -> tuple[str, bytes] | None:
        while True:
            line, newline, rest = self._heard.replace(b"\r", b"\n").partition(b"\n")
            echoed = _PROBE[:-1] in line or (sent[:13] in line if sent else line.startswith(b">>> "))
            if b"\x04>" in line or echoed:
                self._print(line.partition(b"\x04>")[0] if b"\x04>" in line else b"")
                self._heard = b""
                raise LinkLost("the agent stopped" if b"\x04>" in line else "the board was reset")
            if not newline and len(line) < 4096:
                if clock.now() >= deadline:
                    return None
                self._heard += self._port.read()
                continue
            self._heard = rest
            frame = decode(TO_LAPTOP, line)
            self._print(line.rpartition(TO_LAPTOP)[0] if frame else line)
            if frame and frame[1] == BYE:
                self._print_last_words()
                raise AgentStopped("the agent stopped")
            if frame and sent and frame[0] == self._sequence:
                return frame[1:]

    def _print_last_words(self) -> None:
        """A traceback follows the agent's last frame."""
        deadline = clock.now() + 0.3
        while b"\x04>" not in self._heard and clock.now() < deadline:
            self._heard += self._port.read()
        for line in self._heard.partition(b"\x04>")[0].splitlines():
            self._print(line)
        self._heard = b""

    def _print(self, line: bytes) -> None:
        if text := printable(line).rstrip():
            self._on_text(text)
