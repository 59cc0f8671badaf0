"""A video and what admins say about it: settings, ants, pins, media and loaded tracks."""
