"""The web server's settings: `gunicorn --config python:sigeof.gunicorn`."""

from sigeof import environment
from sigeof.monitoring import logs

wsgi_app = "sigeof.wsgi"
preload_app = True
workers = environment.processes()
threads = 8
limit_request_line = 8190  # a polygon travels in the address
control_socket_disable = True  # two portals would share it
logconfig_dict = logs.configuration()
