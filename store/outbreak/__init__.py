"""What a snapshot of the outbreak reads."""
