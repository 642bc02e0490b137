"""Conflicts, reasons, valid values and their wording, on the kernel's terms."""
