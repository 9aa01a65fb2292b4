"""A whole run: tuning file, link, objective and journal together."""
