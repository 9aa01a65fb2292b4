"""One file for each subcommand. Each imports its machinery only when it runs, so --help is quick."""
