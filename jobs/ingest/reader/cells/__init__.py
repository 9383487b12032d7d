"""What cells mean: the numbers, dates, places and roles that all formats share."""
