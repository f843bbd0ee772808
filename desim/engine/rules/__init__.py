"""Small interchangeable laws, among which a model chooses."""
