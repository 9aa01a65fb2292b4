"""Opening, finding and losing ports. Pseudo-terminals stand in for the boards."""

import errno
import os
import threading
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
import serial
from compactopt_host import CompactoptError
from compactopt_host.cli import main
from compactopt_host.link import discovery, raw_repl
from compactopt_host.link import port as port_module
from compactopt_host.link.port import Port, explain
from compactopt_host.link.profiles import Profile, load_profile
from serial.tools.list_ports_common import ListPortInfo
from support import compactopt, write_tuning

pty = pytest.importorskip("pty")


@contextmanager
def babbling_board(text):
    master, slave = pty.openpty()
    stop = threading.Event()

    def babble():
        while not stop.wait(0.05):
            os.write(master, text)

    thread = threading.Thread(target=babble)
    thread.start()
    try:
        yield os.ttyname(slave)
    finally:
        stop.set()
        thread.join()
        os.close(master)
        os.close(slave)


def plug_in(monkeypatch, *boards):
    ports = []
    for device, vid, pid, serial_number, *location in boards:
        ports.append(ListPortInfo(device, skip_link_detection=True))
        ports[-1].vid, ports[-1].pid, ports[-1].serial_number = vid, pid, serial_number
        ports[-1].location = location[0] if location else None
    monkeypatch.setattr(discovery.list_ports, "comports", lambda: ports)


def test_auto_takes_the_only_board_and_never_guesses(monkeypatch, capsys):
    pico, modem = ("COM3", 0x2E8A, 5, "A"), ("COM4", 0x1199, 1, "B")
    plug_in(monkeypatch, pico, modem)
    assert discovery.only_board() == "COM3"
    assert main(["boards"]) == 0 and "Raspberry Pi Pico" in capsys.readouterr().out
    plug_in(monkeypatch, pico, ("COM5", 0x10C4, 0xEA60, "C"))
    with pytest.raises(CompactoptError, match="several boards"):
        discovery.only_board()
    plug_in(monkeypatch, modem)
    assert main(["run", str(write_tuning())]) == 2 and "no board found" in capsys.readouterr().err


def test_a_board_is_found_again_under_its_new_name(monkeypatch):
    with babbling_board(b"") as old, babbling_board(b"") as new:
        plug_in(monkeypatch, (old, 0x2E8A, 5, "e6614c311b"))
        port = Port(old)
        plug_in(monkeypatch, (old, 0x2E8A, 5, "another"))
        with pytest.raises(CompactoptError, match="not plugged in"):
            port.open()
        plug_in(monkeypatch, (old, 0x2E8A, 5, "another"), (new, 0x2E8A, 5, "e6614c311b"))
        port.open()
        port.close()
        assert port.name == new


def test_busy_missing_and_forbidden_are_told_apart(tmp_path):
    write_tuning()
    assert "there is no port" in compactopt("run", "--port", tmp_path / "ttyNone", status=2)
    with babbling_board(b"") as name, serial.Serial(name, exclusive=True):
        assert "is busy" in compactopt("run", "--port", name, status=2)
    assert "no permission" in explain("x", serial.SerialException(errno.EACCES, "denied"))
    assert "is busy" in explain(
        "COM3", serial.SerialException("could not open: PermissionError(13, 'denied')")
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"waiting for download\r\n", "download mode"),
        (b"spin\r\n", "(?s)raw REPL.*spin"),
        (b"", "sent nothing"),
    ],
)
def test_a_board_that_will_not_listen_is_explained(text, message):
    with babbling_board(text) as name, pytest.raises(CompactoptError, match=message):
        port = Port(name)
        port.open()
        try:
            raw_repl.enter(port, 1)
        finally:
            port.close()


def test_both_lines_are_asserted_and_rts_drops_first(monkeypatch, tmp_path):
    port = Port("loop://")
    port.open()
    line = port._serial
    assert line.dsr and line.cts  # loop:// wires them to DTR and RTS
    order = []
    monkeypatch.setattr(line, "_update_rts_state", lambda: order.append("rts"))
    monkeypatch.setattr(line, "_update_dtr_state", lambda: order.append("dtr"))
    port.close()
    assert order == ["rts", "dtr"]
    (tmp_path / "mine.toml").write_text("rts = false")
    port = Port("loop://", load_profile("mine.toml"))
    port.open()
    assert port._serial.dsr and not port._serial.cts


def test_the_emulator_without_an_image_says_where_to_get_one():
    write_tuning()
    assert "micropython.org/download" in compactopt(
        "run", "--port", "pico-emu", "--firmware", "v1.28", status=2
    )


@pytest.mark.parametrize("serial_number", ["0001", None])
@pytest.mark.parametrize(("socket", "other_socket"), [("1-1", "1-2"), (None, None)])
def test_a_twin_is_never_taken_for_our_board(monkeypatch, serial_number, socket, other_socket):
    ids = 0x10C4, 0xEA60, serial_number
    with babbling_board(b"") as ours, babbling_board(b"") as twin:
        plug_in(monkeypatch, (ours, *ids, socket), (twin, *ids, other_socket))
        port = Port(ours)
        for name in (twin, ours) if socket else (twin,):  # the twin may even take our name
            plug_in(monkeypatch, (name, *ids, other_socket))
            with pytest.raises(CompactoptError, match="not plugged in"):
                port.open()
        plug_in(monkeypatch, (ours, *ids, socket), (twin, *ids, other_socket))
        port.open()
        port.close()
        assert port.name == ours


def test_an_adapter_that_macos_lists_twice_is_one_board(monkeypatch):
    ids = 0x10C4, 0xEA60, "0001", "20-1"
    plug_in(monkeypatch, ("/dev/cu.SLAB_USBtoUART", *ids), ("/dev/cu.usbserial-0001", *ids))
    assert discovery.only_board() == "/dev/cu.usbserial-0001"


@pytest.mark.parametrize("platform", ["linux", "win32"])
@pytest.mark.parametrize("level", [True, False])
def test_opening_never_has_rts_without_dtr(monkeypatch, platform, level):
    class Adapter(serial.SerialBase):
        def open(self):  # pyserial sets DTR first; a CP210x on Windows may set either first
            states.append((True, True) if platform == "linux" else (False, False))
            self.is_open = True
            order = self._update_dtr_state, self._update_rts_state
            for update in order if platform == "linux" else order[::-1]:
                update()

        def _update_dtr_state(self):
            states.append((self.dtr, states[-1][1]))

        def _update_rts_state(self):
            states.append((states[-1][0], self.rts))

    states = []
    plug_in(monkeypatch, ("COM3", 0x10C4, 0xEA60, "0001"))
    monkeypatch.setattr(port_module, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(serial, "serial_for_url", lambda *_, **__: Adapter())
    Port("COM3", Profile(dtr=level, rts=level)).open()
    assert (False, True) not in states and states[-1] == (level, level)


def test_a_port_that_does_not_work_is_not_called_busy():
    error = "Cannot configure port: PermissionError(13, 'A device is not functioning.', None, 31)"
    assert "is not working" in explain("COM3", serial.SerialException(error))


@pytest.mark.parametrize("typed", ["com3", "Com3:", r"\\.\COM3"])
def test_a_com_port_is_known_in_any_spelling(monkeypatch, typed):
    plug_in(monkeypatch, ("COM3", 0x2E8A, 5, "e6614c311b"))
    assert (Port(typed).name, Port(typed).profile.title) == ("COM3", "Raspberry Pi Pico")
