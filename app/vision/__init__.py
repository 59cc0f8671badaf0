"""Follows ants in the picture: frames and the ant list in, short tracks out."""
