"""Simulated pools, from which the models know what the real data have not shown yet."""
