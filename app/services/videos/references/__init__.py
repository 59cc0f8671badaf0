"""Loading a tracker's tracks or true tracks into a video."""
