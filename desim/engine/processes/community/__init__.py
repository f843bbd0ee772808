"""Birth, death, migration, partnerships, paid sex, injecting and orphans."""
