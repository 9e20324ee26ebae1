"""The gettext catalogues, and choosing a reader's language."""
