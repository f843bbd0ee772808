"""Many replicates: planning them, running them, and making tables of them."""
