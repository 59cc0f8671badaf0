"""Runs: each solves one video's plays and publishes a version."""
