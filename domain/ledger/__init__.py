"""The concepts together: every type of event, and the repository that holds them all."""
