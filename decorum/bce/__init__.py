"""Bound consistency with explanations, on integers and on real intervals."""
