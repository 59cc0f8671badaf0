"""One person goes through a video's doubts, and follows the ants where nothing else does."""
