"""One module that holds an algorithm and needs nothing else, made from the device package's source."""
