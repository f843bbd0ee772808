"""Condoms, PrEP, circumcision, clean needles and vaccines."""
