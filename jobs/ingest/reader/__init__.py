"""From a file's bytes to a `Reading`. Nothing here knows a database."""
