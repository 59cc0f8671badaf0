"""Running the service: its embedded servers, and backups."""
