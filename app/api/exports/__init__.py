"""Results as HTTP downloads, for the API and the dashboard."""
