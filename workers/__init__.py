"""The Celery app and its tasks, which only call services."""
