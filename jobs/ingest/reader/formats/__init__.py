"""From a table to a Reading: a module for each format, listed in `registry`."""
