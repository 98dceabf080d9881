"""Benchmarks, run from the top of a checkout: python -m bench --help"""
