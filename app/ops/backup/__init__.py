"""One archive that holds the database and the videos."""
