"""Log lines with named fields: JSON for programs, text for a terminal."""

import json
import logging
import sys
from datetime import UTC, datetime
from typing import Any

from jobs.logs import current_job
from sigeof import environment


def configuration() -> dict[str, Any]:
    usual = "text" if sys.stderr and sys.stderr.isatty() else "json"
    formatters = {"json": JsonFormatter, "text": TextFormatter}
    chosen = environment.choice("SIGEOF_LOG_FORMAT", list(formatters), usual)
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"line": {"()": formatters[chosen]}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {
            "jobs": {"level": "INFO"},
            "django": {"level": "ERROR"},  # a visitor's 404 is not news
            "rasterio": {"level": "ERROR"},  # nor is an odd tag in a TIFF
            "gunicorn.error": {"level": "WARNING", "propagate": True},
            "gunicorn.access": {"level": "WARNING"},
        },
    }


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            "message": record.getMessage(),
            **_fields(record),
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


class TextFormatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        fields = "".join(f" {name}={value}" for name, value in _fields(record).items())
        time = self.formatTime(record)
        return f"{time} {record.levelname} {record.name}: {record.message}{fields}"


def _fields(record: logging.LogRecord) -> dict[str, Any]:
    """The job, and what the caller gave as `extra={"fields": ...}`."""
    job = current_job.get()
    return {**({"job": job} if job else {}), **getattr(record, "fields", {})}
