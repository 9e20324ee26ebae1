"""The HTTP server. Whatever touches the database runs in a worker thread."""
