"""The time of year: a season's outlook, and the endemic channel."""
