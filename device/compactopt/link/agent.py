"""What the board does for the laptop: hold a search, and perhaps a rig. The laptop calls `serve`."""

import json
import sys

from .. import __version__, algorithms
from ..run import exact_json
from ..search import Search
from .responder import Responder

if False:  # for type checkers
    from collections.abc import Callable

    from ..hints import Terminal
    from .rig import Rig

# A cost in a "T" command is one byte of these flags, then the 8-byte keys that they announce.
HAS_COST = 1
HAS_VIOLATION = 2
WIND_UP = 4
# With a higher flag, see growth.py.


class Agent:
    search: Search = None  # type: ignore[assignment]
    rig: "Rig | None" = None
    beat: "Callable[[], None]"

    def handle(self, command: bytes, data: bytes) -> bytes:
        if command == b"T":
            return self._tell(data)
        if command == b"M" and self.rig:
            return self.rig.measure(exact_json.loads(data))
        if command == b"H":
            name = data.decode()
            machine = getattr(sys.implementation, "_machine", sys.platform)
            about = [
                __version__,
                name and algorithms.load(name).REVISION,
                sys.version,
                machine,
                1.0 + 1e-10 == 1.0,
            ]
            return json.dumps(about).encode()
        if command == b"S":
            self.search = None  # type: ignore[assignment]  # the heap may not hold two
            self.search = Search(**exact_json.loads(data))
        elif command == b"C":
            from .rig import Rig

            self.rig = Rig(self.beat)
            self.rig.load(data)
            return b"beats" if self.rig.heartbeat.running else b""
        elif command == b"Z":
            self.make_safe()
        else:
            raise ValueError("unknown command %r" % command)
        return b""

    def is_slow(self, message: bytes) -> bool:
        return message[:1] != b"T" or len(message) > 18 or bool(self.search and self.search.model)

    def make_safe(self, silent_for: "int | None" = None) -> None:
        if self.rig:
            self.rig.make_safe(silent_for)

    def _tell(self, data: bytes) -> bytes:
        """Take any number of costs, and answer with the next candidate."""
        search = self.search
        at = 0
        while at < len(data):
            flags = data[at]
            end = at + 1 + 8 * (flags & HAS_COST) + 4 * (flags & HAS_VIOLATION)
            violation = int.from_bytes(data[at + 9 : end], "big")
            cost = (violation, int.from_bytes(data[at + 1 : at + 9], "big")) if flags & HAS_COST else None
            if flags >> 3:
                from .growth import take

                end += take(search, flags, cost, data[end : end + 4 * search.size])
            else:
                search.ask_raw()
                search.tell(cost)
            if flags & WIND_UP:
                search.wind_up()
            at = end
        return bytes(search.ask_raw()) if search.evaluations < search.end else b""


def serve(console: "Terminal | None" = None) -> None:
    agent = Agent()
    responder = Responder(agent, console)
    agent.beat = responder.beat
    try:
        responder.run()
    finally:
        if agent.rig:
            agent.rig.heartbeat.stop()
