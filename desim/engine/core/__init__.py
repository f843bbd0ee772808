"""What every process rests on: the clock, events, randomness, people and their world."""
