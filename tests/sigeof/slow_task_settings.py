from sigeof.settings import *  # noqa: F403

CELERY_IMPORTS = ["tests.sigeof.slow_task"]
