"""A file for each kind of event.

Each holds a class that is started with the world, and that asks to be told of what concerns it.
"""
