"""Options and scenarios, checked and turned into work."""
