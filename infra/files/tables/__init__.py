"""A table in a file: its header, its titles and its rows, whatever they are about."""
