"""The default population: a weighted sample of people with HIV, and counts of everyone else."""
