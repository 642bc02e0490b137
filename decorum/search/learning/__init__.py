"""The default search: conflict-driven clause learning that repairs the last solution."""
