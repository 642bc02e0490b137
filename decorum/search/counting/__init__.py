"""Counts solutions by compiling the kernel's rules to a decision-DNNF circuit."""
