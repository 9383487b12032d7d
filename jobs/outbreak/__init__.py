"""What was known on a day: the counts as reported, completed and repaired."""
