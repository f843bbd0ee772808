"""Testing, ART, adherence, resistance, and mothers with HIV."""
