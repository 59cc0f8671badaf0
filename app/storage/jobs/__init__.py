"""Sending jobs to the workers, and reading their status."""
