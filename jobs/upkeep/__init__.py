"""Looking after the database, between runs."""
