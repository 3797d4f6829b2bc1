"""The product's settings, on a throw-away home that is created only if a test needs it."""

import os
import secrets
import tempfile

_FAMILIES = ("SIGEOF_MAX_", "SIGEOF_S3_", "SIGEOF_MAIL_", "SIGEOF_DATACITE_")
for _name in [name for name in os.environ if name.startswith(_FAMILIES)]:
    del os.environ[_name]
for _name in ("DATABASE_URL", "REDIS_URL", "SIGEOF_ALLOWED_HOSTS", "SIGEOF_HTTPS", "SIGEOF_SITE"):
    os.environ.pop(_name, None)
os.environ["SIGEOF_HOME"] = f"{tempfile.gettempdir()}/sigeof-test-{secrets.token_hex(6)}"

from sigeof.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # else every test client lists the static files anew
