"""Several processes on one problem: what they are sent, and how they share a search."""
