"""From outcomes to tables, and from tables to summaries."""
