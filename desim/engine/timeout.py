"""The event that the clock hands to SimPy. Compiled code cannot define a kind of SimPy event."""

import simpy


class Timeout(simpy.Timeout):
    """A timeout that the clock fills in and schedules itself, in half the time."""

    __slots__ = ("_value", "callbacks")
    __init__ = object.__init__
    _ok, _delay = True, 0
