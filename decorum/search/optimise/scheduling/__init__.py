"""Searches on the order of tasks. They only propose schedules, which the kernel then checks."""
