"""Readers that turn files into models. `load` is the way in."""
