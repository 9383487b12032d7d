"""From bytes to a table of text cells, whatever the packing, encoding or kind of file."""
