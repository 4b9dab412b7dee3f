"""The public functions. ``dfactor`` exports them and joins them to operators as methods."""
