"""Hale and Townsend's DLT: leg2cheb by `asymptotic`, and then the NDCT by `taylor`."""
