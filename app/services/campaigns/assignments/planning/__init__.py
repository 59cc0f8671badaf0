"""What to ask of whom. Arrays in, tasks out; no database, no clock."""
