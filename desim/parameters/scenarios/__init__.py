"""Scenarios: changes to the parameters, and how they are laid over the defaults."""
