"""Finding a board, asking what it is, and copying files to and from it."""
