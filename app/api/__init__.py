"""The HTTP API: routes, and all else that knows requests and responses."""
