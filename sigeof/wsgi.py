"""The web application: `gunicorn sigeof.wsgi`."""

import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from sigeof.home import Home

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sigeof.settings")
Home.from_environment().create()
_django = get_wsgi_application()
import_module(settings.ROOT_URLCONF)  # now, so that forked workers share it and start warm
application = import_module("sigeof.serving.turns").TakingTurns(_django)  # it needs the models
