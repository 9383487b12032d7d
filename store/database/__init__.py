"""What every caller needs: connections, locks, the schema and the read-only role."""
