"""A model's description, and the kernel that is kept in step with it."""
