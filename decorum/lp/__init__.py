"""Sums added up: HiGHS proposes the multipliers, and exact integer arithmetic proves."""
