"""Branchers: each chooses the next decision of the default search."""
