"""Propagators for fuzzy preferences, and for relations on variables that may be inactive."""
