"""Cosine and sine series on evenly spaced angles, by rocket-fft."""
