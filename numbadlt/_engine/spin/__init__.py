"""dlt, idlt, legval and legmoments with a spin. Nothing here loads until a call has one.

The fast method is `rotations` and then the usual two steps. It errs relative to the largest value,
so points near a pole, where the sum is tiny, are set apart for the recurrence. The direct method
sets every point apart.
"""
