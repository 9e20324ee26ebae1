"""What can be recorded, by the stream that holds it."""
