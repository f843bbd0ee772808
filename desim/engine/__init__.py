"""One replicate on SimPy. It reads no files and prints nothing."""
