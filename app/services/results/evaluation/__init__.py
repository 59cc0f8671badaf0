"""Comparing a version with the true tracks, or with another version."""
