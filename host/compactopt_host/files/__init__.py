"""Reading, locking and replacing the user's files."""
