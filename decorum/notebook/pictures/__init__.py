"""Pictures as plain SVG, drawn with the standard library alone."""
