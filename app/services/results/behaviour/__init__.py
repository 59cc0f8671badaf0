"""A version's contacts and activity."""
