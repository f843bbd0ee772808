"""A file for each kind of event. `wiring.py` lists what each one sets off."""
