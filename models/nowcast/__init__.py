"""What counts that are still being reported will become."""
