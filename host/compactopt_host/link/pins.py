"""What a stopped program leaves on the pins, read from the chip's registers, as MicroPython cannot tell."""

import ast
import zlib
from typing import NamedTuple

from . import raw_repl
from .port import LinkLost, Port

# Each script defines: pins, driven(n) for a PWM, PIO or RMT output, high() as a mask, release(n) and armed.
_RP2 = """B=0x40028000 if'2350'in chip else 0x40014000;big=B>0x40014000
pins=[n for n in range(48 if big else 30)if not(n in(23,24,25,29)and' W 'in chip)]
def driven(n):return m[B+8*n+4]&31 in((4,6,7,8)if big else(4,6,7))
def high():
 S=0xd0000010;x=m[S]&m[S+16+16*big]&0xffffffff|big*(m[S+4]&m[S+36]&65535)<<32
 return sum(x&1<<n for n in pins if x>>n&1 and m[B+8*n+4]&31==5)
def release(n):m[B+8*n+4]=31;m[(0x40038004 if big else 0x4001c004)+4*n]=0x116 if big else 0x56
armed=m[0x400d8000 if big else 0x40058000]>>30&1"""
_ESP32 = """B,at,first,last,count={'ESP32':(0x3ff44000,0x530,71,94,34),'ESP32C3':(0x60004000,0x554,45,52,22),
'ESP32S3':(0x60004000,0x554,73,84,49)}.get(chip.split()[-1].replace('-',''),[0]*5)
pins=range(count)
def routed(n):return m[B+at+4*n]&(255 if count<30 else 511)
def driven(n):return first<=routed(n)<=last
def high():
 x=count and m[B+4]&m[B+32]&0xffffffff|(count>30 and m[B+16]&m[B+44])<<32
 return sum(x&1<<n for n in pins if x>>n&1 and routed(n)==(128 if count<30 else 256))
def release(n):machine.Pin(n,machine.Pin.IN,None)
armed=machine.reset_cause()==machine.WDT_RESET"""
_HEAD = "import machine,os,time\nm=machine.mem32;chip=os.uname().machine+' '\n"
# A pin that changes while no program runs is pulsed by a timer or a thread.
_RELEASE = """
found=[n for n in pins if driven(n)]
for n in found:release(n)
was=high();moved=0;t=time.ticks_ms()
while time.ticks_diff(time.ticks_ms(),t)<%d:moved|=was^high()
found+=[n for n in pins if moved>>n&1]
for n in found:release(n)
was=high();print((found,[n for n in pins if was>>n&1],bool(armed)))"""
SCRIPTS = {"rp2": _RP2, "esp32": _ESP32}
_WATCH = 60  # milliseconds: three periods of a servo


class Found(NamedTuple):
    released: list[int]  # they were pulsing, and are now as at power-on
    high: list[int]  # plain outputs
    watchdog: bool  # it is armed, or on an ESP32 it caused the last reset


def release_pulsing(port: Port, platform: str, seconds: float) -> Found:
    """A soft reset would stop each at whatever level it had."""
    script = (_HEAD + SCRIPTS[platform] + _RELEASE % _WATCH).encode()
    # It writes to registers, so no byte of it may be garbled.
    code = f"import binascii;s={script!r}\nif binascii.crc32(s)=={zlib.crc32(script)}:exec(s,{{}})\ndel s"
    lines = [line for line in raw_repl.execute(port, code, seconds).splitlines() if line.startswith("([")]
    try:
        return Found(*ast.literal_eval(lines[-1]))
    except (IndexError, SyntaxError, ValueError, TypeError):
        raise LinkLost("the board did not say what its pins do") from None
