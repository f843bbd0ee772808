"""The deterministic calibration: a country's published series in, and one plain record out."""
