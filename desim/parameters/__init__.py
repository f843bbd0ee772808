"""What can be set: each parameter's type, unit, meaning, value and source."""
