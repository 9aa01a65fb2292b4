"""Telling our board from the others, when it comes back after a reset or with the cable."""

import os

from serial.tools.list_ports_common import ListPortInfo

from .discovery import is_second_name, usb_ports


class Identity:
    def __init__(self, usb: ListPortInfo) -> None:
        self.usb = usb
        self._twins: set[tuple[str, str | None]] = set()  # the name and socket of each look-alike
        self._note_twins(usb, self._alike())

    @classmethod
    def of(cls, name: str) -> "Identity | None":
        return next((cls(usb) for usb in usb_ports() if _is_named(usb, name)), None)

    def find(self, last_name: str) -> str | None:
        alike = self._alike()
        # Adapters often have no serial number, or all the same one, such as 0001. Then only the socket tells.
        unique = len(self.usb.serial_number or "") > 4 and not self._twins
        if unique:
            ours = alike
        elif self.usb.location:
            ours = [usb for usb in alike if usb.location == self.usb.location]
        else:
            ours = [usb for usb in alike if self.usb.serial_number or _is_named(usb, last_name)]
            ours = [usb for usb in ours if (usb.device, usb.location) not in self._twins]
        if not ours:
            return None
        found = next((usb for usb in ours if _is_named(usb, last_name)), ours[0])
        self._note_twins(found, alike)
        return last_name if _is_named(found, last_name) else found.device

    def _alike(self) -> list[ListPortInfo]:
        ids = self.usb.vid, self.usb.pid, self.usb.serial_number
        return [usb for usb in usb_ports() if (usb.vid, usb.pid, usb.serial_number) == ids]

    def _note_twins(self, ours: ListPortInfo, alike: list[ListPortInfo]) -> None:
        for usb in alike:
            if not (usb.device == ours.device or is_second_name(usb, ours) or is_second_name(ours, usb)):
                self._twins.add((usb.device, usb.location))


def _is_named(usb: ListPortInfo, name: str) -> bool:
    return usb.device in (name, os.path.realpath(name))
