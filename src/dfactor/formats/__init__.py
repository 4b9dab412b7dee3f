"""Text in and out. ``document.entries`` reads, and ``writing.write`` writes."""
