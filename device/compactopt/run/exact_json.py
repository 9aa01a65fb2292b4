"""JSON in which a float is {"#": its 64 bits}: floats do not survive a board's printing and parsing."""

import json
import struct
from binascii import hexlify, unhexlify

if False:  # for type checkers
    from ..hints import Json


def freeze(value: "Json") -> "Json":
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, float):
        return {"#": hexlify(struct.pack(">d", value)).decode()}
    if isinstance(value, dict):
        return {key: freeze(item) for key, item in value.items()}
    return [freeze(item) for item in value] if isinstance(value, (list, tuple)) else value


def loads(data: bytes) -> "Json":
    return _thaw(json.loads(data))


def _thaw(value: "Json") -> "Json":
    if isinstance(value, dict) and "#" in value:
        return struct.unpack(">d", unhexlify(value["#"]))[0]
    if isinstance(value, (list, dict)):
        for key in value if isinstance(value, dict) else range(len(value)):
            value[key] = _thaw(value[key])
    return value
