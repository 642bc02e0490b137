"""Questions about a problem: conflicts (MUS), repairs (MCS) and valid values."""
