"""One replicate on SimPy. It reads no files and prints nothing."""

from desim import compiled

compiled.prefer()
