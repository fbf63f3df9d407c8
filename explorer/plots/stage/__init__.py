"""A run as data and scripts that a browser plays without a server."""
