"""A budget, and the search for its best split."""
