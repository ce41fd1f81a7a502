"""Distributions and their likelihood."""
