"""One call of `solve` or `solutions`, from a problem to a result."""
