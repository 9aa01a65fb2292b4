# Freezes compactopt into firmware: make BOARD=RPI_PICO FROZEN_MANIFEST=<this file>
# It takes the place of the board's own manifest, so it includes that: a Pico W's adds its networking.
import sys

try:
    include("$(BOARD_DIR)/manifest.py")
except Exception as error:
    if "No such file" not in str(error):
        raise
    include("$(PORT_DIR)/boards/manifest.py")
package("compactopt", base_path="../device")


# MicroPython's mpy-tool aligns frozen Arm code to two bytes, but an RP2040 loads a large constant from an
# address that it takes to be aligned to four. So half of the kernels would compute with wrong constants.
# No option changes that, so this mends the C that makemanifest.py gets from the tool.
def aligning(run):
    def system(command):
        status, output = run(command)
        return status, output.replace(b"__attribute__ ((aligned (2)))", b"__attribute__ ((aligned (4)))")

    return system


if hasattr(sys.modules["__main__"], "system"):
    sys.modules["__main__"].system = aligning(sys.modules["__main__"].system)
