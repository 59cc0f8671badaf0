"""Runs a Celery command in this process, with our logging."""

import os
import sys
import warnings

from celery import Celery
from celery.exceptions import SecurityWarning
from celery.signals import setup_logging

from app.logs import configure_logging
from app.settings import Settings


def run_celery(celery: Celery, settings: Settings, *arguments: str) -> None:
    configure_logging(settings)
    setup_logging.connect(_keep_our_logging)
    # Its warning about root is aimed at pickled messages, and ours are JSON.
    warnings.simplefilter("ignore", SecurityWarning)
    # It prints its farewells past the logger, where they would break a stream of JSON lines.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(celery.start(["--quiet", *arguments]))


def _keep_our_logging(**_: object) -> None:
    """Celery sets up its own unless this signal has a listener."""
