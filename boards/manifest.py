# Freezes compactopt into firmware: make BOARD=RPI_PICO FROZEN_MANIFEST=<this file>
# It takes the place of the board's own manifest, so it includes that: a Pico W's adds its networking.
try:
    include("$(BOARD_DIR)/manifest.py")
except Exception as error:
    if "No such file" not in str(error):
        raise
    include("$(PORT_DIR)/boards/manifest.py")
package("compactopt", base_path="../device")
