"""The marks and flags of the lines that cross the link."""

from ..run.lines import decode as decode
from ..run.lines import encode as encode

TO_BOARD = b"#>"
TO_LAPTOP = b"#<"
PIECE = 75  # bytes of a message in one frame, which makes a line of 114

# A frame's flag.
LAST = "="
MORE = "+"  # a piece of a message, with more to come
NEXT = "?"  # asks for the next piece
BUSY = "~"  # a slow command has begun
ERROR = "!"
BYE = "."  # the agent has stopped
