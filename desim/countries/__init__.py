"""A country's demography, HIV history and economy."""
