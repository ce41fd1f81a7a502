"""Tests, scores and plot data. All return tables."""
