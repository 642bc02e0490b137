"""Arc consistency with explanations: one finite-domain propagator a file."""
