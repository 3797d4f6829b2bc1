"""The web application: `gunicorn sigeof.wsgi`."""

import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from sigeof.home import Home

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sigeof.settings")
Home.from_environment().create()
application = get_wsgi_application()
import_module(settings.ROOT_URLCONF)  # now, so that forked workers share it and start warm
