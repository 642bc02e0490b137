"""Domains, the record of their reductions, and adding and removing constraints in any order."""
