"""One file for each command, with add_arguments(parser) and execute(args)."""
