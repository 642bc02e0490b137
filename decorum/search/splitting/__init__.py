"""Search over real intervals, and over models that mix them with finite variables."""
