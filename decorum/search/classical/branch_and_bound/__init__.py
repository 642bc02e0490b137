"""The branch and bound of Mouhoub and Sukpan, "Managing Dynamic CSPs with Preferences"."""
