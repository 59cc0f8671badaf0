"""The game: static files that use the public API alone."""
