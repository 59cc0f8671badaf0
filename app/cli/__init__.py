"""The `angryants` command line, and the demo."""
