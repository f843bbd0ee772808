"""Reading users' data files: one reader that finds the table, whoever published it."""
