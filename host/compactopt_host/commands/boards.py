import argparse

from ..link.discovery import plugged_in, possible_profiles, usb_id
from ..link.profiles import profiles
from ..text.tables import markdown


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--profiles", action="store_true", help="list the kinds of board that have a profile")


def execute(args: argparse.Namespace) -> None:
    if args.profiles:
        known = [(name, p.title, p.architecture, " ".join(p.usb)) for name, p in profiles().items()]
        print(markdown(("profile", "board", "architecture", "USB ids"), known))
    elif ports := plugged_in():
        rows = [
            (
                port.device,
                usb_id(port),
                port.serial_number or "",
                " or ".join(p.title for p in possible_profiles(port)) or port.description,
            )
            for port in ports
        ]
        print(markdown(("port", "USB id", "serial number", "board"), rows))
    else:
        print(
            "no USB serial port found. Check that the cable carries data, and that the board has MicroPython"
        )
