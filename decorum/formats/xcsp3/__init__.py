"""The reader for XCSP3-core (Boussemart, Lecoutre, Audemard and Piette, "XCSP3-core")."""

from decorum.formats.xcsp3.instance import read

__all__ = ["read"]
