"""Translates expressions into the graph that local search evaluates."""
