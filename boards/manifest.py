# Freezes compactopt into firmware: make BOARD=RPI_PICO FROZEN_MANIFEST=<this file>
include("$(PORT_DIR)/boards/manifest.py")
package("compactopt", base_path="../device")
