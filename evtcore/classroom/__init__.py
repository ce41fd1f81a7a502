"""Demonstrations and worked cases for teaching."""
