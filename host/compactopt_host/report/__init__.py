"""What is made from a journal: the page, the CSV and config.py."""
