"""What the service does. These functions take a session, and know no HTTP."""
