"""The machinery of a run: its lock and record, versions of results, and workers."""
