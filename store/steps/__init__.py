"""Reads and writes that belong to one kind of result."""
