"""Leasing ants and stretches to players, and how far a video has come."""
