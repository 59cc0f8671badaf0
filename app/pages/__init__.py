"""The pages for people: the game and the dashboard."""
