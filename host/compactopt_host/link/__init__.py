"""The serial link to the agent on the board."""
