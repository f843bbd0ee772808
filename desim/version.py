"""Which desim this is."""

VERSION = "1.2.0"
