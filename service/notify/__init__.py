"""Tell people of problems and alerts: by webhook, chat or email."""
