"""The models that have no randomness, as plain functions."""
