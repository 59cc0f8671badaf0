"""Simulated colonies and players, and the paper's experiments."""
