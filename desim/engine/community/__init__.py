"""The whole community, in which everyone is an individual, and the paper's own rules."""
