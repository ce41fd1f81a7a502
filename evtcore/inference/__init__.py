"""Fit -> levels, intervals, endpoint and risk."""
