"""Bound consistency with explanations over real intervals."""
