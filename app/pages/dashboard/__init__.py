"""The dashboard for admins and researchers, rendered on the server."""
