"""The values that occur in a solution (global inverse consistency)."""
