"""Starts, watches and stops the processes behind `angryants serve`."""
