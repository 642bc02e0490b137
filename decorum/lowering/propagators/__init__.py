"""Runs a user's propagator as a rule of the kernel."""
