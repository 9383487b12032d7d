"""What the API, the pages and the monitoring read."""
