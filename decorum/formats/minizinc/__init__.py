"""MiniZinc models, compiled by MiniZinc itself so that each rule can be traced to its source."""
