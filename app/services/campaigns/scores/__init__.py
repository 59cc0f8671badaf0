"""Plays' scores, and the leaderboard."""
