"""The running bot: its loops, its scheduled jobs and its slow tasks."""
