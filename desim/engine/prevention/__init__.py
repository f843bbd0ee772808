"""The programmes, each of which multiplies some risks or rates of those whom it reaches."""
