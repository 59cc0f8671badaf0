"""Decoding and measuring video files, and encoding the copy for browsers."""
