"""Cosine and sine series on evenly spaced angles, by rocket-fft.

For gridding, entry k of a series is the coefficient of cos(k theta), or of sin((k + 1) theta).
"""
