"""Storing, importing, listing and excluding players' plays."""
