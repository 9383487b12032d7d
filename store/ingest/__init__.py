"""What loading a file writes."""
