"""Count the Ants: players' clicks on one frame become the ant list."""
