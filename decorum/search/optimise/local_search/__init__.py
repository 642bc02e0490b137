"""Local search on weighted violations, over a graph of definitions that knows no model."""
