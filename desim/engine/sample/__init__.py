"""A community in which only people with HIV are individuals, and the rest are counts.

Their partners and babies are drawn from the counts when they are needed.
"""
