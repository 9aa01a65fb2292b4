"""A run's state between two trials, so that a late wake need not replay the whole log.

It is only a cache: one that is missing, torn, stale or from other code is ignored. It holds each attribute
of each object that the stepper leads to, but for functions, generators and those that a class calls SCRATCH.
A class whose objects grow has `prepare(saved)`, which makes a new one match.
"""

import json
import struct
import sys
from array import array
from binascii import crc32, hexlify, unhexlify

from .. import __version__
from ..run import exact_json
from ..state.ranking import order_for

if False:  # for type checkers
    from typing import Any

    from ..run.stepper import Stepper

_CODE = __version__ + sys.version
_SKIPPED = type(lambda: 0), type((lambda: (yield))()), object


def save(stepper: "Stepper", about: dict) -> list:
    """The pieces of its file. The search must have a trial in hand."""
    arrays: list = []  # each with its place in the file
    state = _flatten(stepper, arrays, [])
    arrays = [words for words, _ in arrays]
    text = json.dumps([_CODE, about, state]).encode()
    total = crc32(text)
    for words in arrays:
        total = crc32(words, total)
    return [struct.pack("<II", total, len(text)), text] + arrays


def read(path: str) -> "tuple[dict, Any, tuple[str, int]] | None":
    """What `save` was told about it, and what `restore` needs. It asks the heap for no large piece."""
    try:
        with open(path, "rb") as file:
            total, length = struct.unpack("<II", file.read(8))
            found = 0
            while piece := file.read(512):
                found = crc32(piece, found)
            if found == total:
                file.seek(8)
                code, about, state = json.loads(file.read(length))
                return (about, state, (path, 8 + length)) if code == _CODE else None
    except Exception:  # whatever is wrong with it, the log will do
        pass
    return None


def restore(stepper: "Stepper", state: dict, source: "tuple[str, int]") -> None:
    """Into a stepper that was made with the same settings, and has had no event."""
    arrays: dict = {}
    later: list = []
    _fill(stepper, state["."], arrays, later)
    with open(source[0], "rb") as file:
        for place, twins in arrays.items():
            for words in twins:
                file.seek(source[1] + place)
                file.readinto(words)
    for owner, name, place in later:
        setattr(owner, name, arrays[place][-1])
    search = stepper.search
    if search.best_cost is not None:
        search.better = order_for(search.best_cost, None, search.maximize)  # type: ignore[assignment]
    search.cost = search.bar  # in a new search both stand for a trial in hand


def _flatten(value: "Any", arrays: list, seen: list) -> "Any":
    """As JSON; `seen` itself stands for what is left out."""
    kind = type(value)
    if value is None or kind is int or kind is bool or kind is str:
        return value
    if kind is array:
        for words, place in arrays:
            if words is value:
                return {"@": place}
        arrays.append((value, arrays[-1][1] + _size(arrays[-1][0]) if arrays else 0))
        return {"@": arrays[-1][1]}
    if kind is list or kind is tuple:
        items = [_flatten(item, arrays, seen) for item in value]
        items = [{"-": 0} if item is seen else item for item in items]
        return items if kind is list else {"(": items}
    if kind is dict:
        return {"{": [_flatten(item, arrays, seen) for item in value.items()]}
    if kind is bytes:
        return {"b": hexlify(value).decode()}
    if isinstance(value, (int, float)) or hasattr(value, "tolist"):
        return exact_json.freeze(value)
    if kind in _SKIPPED or callable(value) or id(value) in seen:
        return seen
    seen.append(id(value))
    attributes, scratch = {}, getattr(value, "SCRATCH", ())
    for name, item in value.__dict__.items():
        item = seen if name in scratch else _flatten(item, arrays, seen)
        if item is not seen:
            attributes[name] = item
    return {".": attributes}


def _fill(owner: "Any", saved: dict, arrays: dict, later: list) -> None:
    if hasattr(owner, "prepare"):
        owner.prepare(saved)
    for name, item in saved.items():
        present = getattr(owner, name, None)
        if present is None and isinstance(item, dict) and "@" in item:  # another name for some array
            later.append((owner, name, item["@"]))
        else:
            setattr(owner, name, _thaw(item, present, arrays, later))


def _thaw(item: "Any", present: "Any", arrays: dict, later: list) -> "Any":
    if isinstance(item, list):
        there = present if isinstance(present, list) else []
        there[:] = [
            _thaw(part, there[at] if at < len(there) else None, arrays, later) for at, part in enumerate(item)
        ]
        return there
    if not isinstance(item, dict):
        return item
    if "@" in item:
        arrays.setdefault(item["@"], []).append(present)
    elif "." in item:
        _fill(present, item["."], arrays, later)
    elif "(" in item:
        return tuple(_thaw(item["("], None, arrays, later))
    elif "{" in item:
        return dict(_thaw(item["{"], None, arrays, later))
    elif "b" in item:
        return unhexlify(item["b"])
    elif "#" in item:
        return struct.unpack(">d", unhexlify(item["#"]))[0]
    return present


def _size(words: array) -> int:
    return len(words) * len(bytes(words[:1]))  # a board's array has no itemsize
