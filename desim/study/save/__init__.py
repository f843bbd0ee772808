"""The saved run: its files, and keeping them whole."""
