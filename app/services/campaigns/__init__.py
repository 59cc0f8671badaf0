"""Getting the work done by players: counting, assignments and scores."""
