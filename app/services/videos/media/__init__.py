"""A video's uploaded file, and its conversion into a copy that browsers play."""
