"""Simulations and timings, run by hand: python -m benchmarks.NAME."""
