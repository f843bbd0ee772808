"""What happens to one person, in either population: disease, care, pregnancy and death."""
