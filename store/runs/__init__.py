"""The record of runs, and the versions of their results."""
