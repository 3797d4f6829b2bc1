"""Django's settings. docs/operation.md lists what the environment can change.

Importing this module creates and starts nothing.
"""

import os
from pathlib import Path

import django_stubs_ext
from django.utils.functional import SimpleLazyObject

from api.shared import config as api_config
from formats.limits import Limits
from sigeof import environment, storage
from sigeof.environment import limit
from sigeof.home import Home
from sigeof.monitoring import logs
from sigeof.stack.postgres import Postgres
from sigeof.stack.redis import Redis

django_stubs_ext.monkeypatch()

_package = Path(__file__).resolve().parent
# Holds templates/, static/ and locale/: a folder of the wheel's, or the checkout.
BASE_DIR = _package / "bundled" if (_package / "bundled").is_dir() else _package.parent
_home = Home.from_environment()

# The folders exist in every process that may use the database.
SIGEOF_HOME = _home.path
SIGEOF_CACHE_DIR = _home.cache
SIGEOF_WORK_DIR = _home.work
SIGEOF_DATABASE_IN_HOME = not os.environ.get("DATABASE_URL")
_site = os.environ.get("SIGEOF_SITE", "").strip()
SIGEOF_SITE = Path(_site).expanduser().resolve() if _site else None  # see `themes.site`

# Limits, which docs/security.md explains

SIGEOF_MAX_UPLOAD_MB = limit("SIGEOF_MAX_UPLOAD_MB", 20_000)
SIGEOF_IMPORT_DIR = os.environ.get("SIGEOF_IMPORT_DIR", "")  # the desk may import from under it
SIGEOF_MAX_BODY_MB = limit("SIGEOF_MAX_BODY_MB", 16)
DATA_UPLOAD_MAX_NUMBER_FILES = limit("SIGEOF_MAX_UPLOAD_FILES", 500)  # each is held open
SIGEOF_REQUESTS_PER_MINUTE = limit("SIGEOF_REQUESTS_PER_MINUTE", 120_000)
SIGEOF_LOGIN_ATTEMPTS = limit("SIGEOF_LOGIN_ATTEMPTS", 10)
SIGEOF_LOGIN_MINUTES = limit("SIGEOF_LOGIN_MINUTES", 15)
SIGEOF_FILE_LIMITS = Limits(
    unpacked_bytes=limit("SIGEOF_MAX_UNPACKED_MB", Limits.unpacked_bytes // 10**6) * 10**6,
    members=limit("SIGEOF_MAX_ARCHIVE_MEMBERS", Limits.members),
    nesting=limit("SIGEOF_MAX_ARCHIVE_NESTING", Limits.nesting),
    image_pixels=limit("SIGEOF_MAX_IMAGE_MEGAPIXELS", Limits.image_pixels // 10**6) * 10**6,
    grid_cells=limit("SIGEOF_MAX_GRID_CELLS", Limits.grid_cells),
    grid_cells_in_memory=limit("SIGEOF_MAX_GRID_CELLS_IN_MEMORY", Limits.grid_cells_in_memory),
)
SIGEOF_MAX_POLYGON_VERTICES = limit("SIGEOF_MAX_POLYGON_VERTICES", 50_000)
SIGEOF_QUERY_SECONDS = limit("SIGEOF_QUERY_SECONDS", 30)
SIGEOF_DOWNLOAD_DISK_MB = limit("SIGEOF_DOWNLOAD_DISK_MB", 5000)
SIGEOF_EXPORT_HOURS = limit("SIGEOF_EXPORT_HOURS", 24)
SIGEOF_EXPORT_DISK_MB = limit("SIGEOF_EXPORT_DISK_MB", 20_000)
SIGEOF_EXPORTS_PER_HOUR = limit("SIGEOF_EXPORTS_PER_HOUR", 60)
SIGEOF_EXPORTS_AT_ONCE = limit("SIGEOF_EXPORTS_AT_ONCE", 3)
SIGEOF_DOSSIER_FILES_MB = limit("SIGEOF_DOSSIER_FILES_MB", 2000)
SIGEOF_VISITOR_COMPUTE_S = limit("SIGEOF_VISITOR_COMPUTE_S", 20)
SIGEOF_PUBLIC_COMPUTE_S = limit("SIGEOF_PUBLIC_COMPUTE_S", 60)
SIGEOF_SHEET_MAPS_PER_HOUR = limit("SIGEOF_SHEET_MAPS_PER_HOUR", 60)
SIGEOF_SHEET_MAP_DISK_MB = limit("SIGEOF_SHEET_MAP_DISK_MB", 1000)

# Chores

SIGEOF_CACHE_MB = limit("SIGEOF_CACHE_MB", 5_000)
SIGEOF_VERIFY_HOURS = limit("SIGEOF_VERIFY_HOURS", 7 * 24)
CELERY_BEAT_SCHEDULER = "sigeof.monitoring.heartbeat:Scheduler"
CELERY_BEAT_SCHEDULE = {
    # One that has waited for a whole period is dropped, since the next is on its way.
    task: {"task": task, "schedule": every_s, "options": {"expires": every_s}}
    for task, every_s in {
        "chores.revive": limit("SIGEOF_REVIVE_SECONDS", 15),
        "chores.usage": 60,
        "chores.dois": 60,
        "chores.tidy": 600,
        "chores.verify": 600,
    }.items()
}

# Services

DATABASES = {
    "default": {
        "ENGINE": "django.contrib.gis.db.backends.postgis",
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
        **environment.database(os.environ.get("DATABASE_URL") or Postgres(_home).url),
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = os.environ.get("REDIS_URL") or Redis(_home).url
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.redis.RedisCache",
        "LOCATION": REDIS_URL,
        "KEY_PREFIX": "sigeof",
        "OPTIONS": {"socket_connect_timeout": 5, "socket_timeout": 10},
    }
}

STORAGES = {
    "default": storage.from_environment(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
MEDIA_ROOT = _home.files
FILE_UPLOAD_TEMP_DIR = SIGEOF_WORK_DIR
SILENCED_SYSTEM_CHECKS = [
    "files.E001",  # that folder is made when it is first needed
    "gis.W001",  # an old system GDAL; Django is given only WKB with an EPSG code of ours
]

globals().update(environment.mail_server("SIGEOF_MAIL_URL"))
EMAIL_TIMEOUT = 30
SERVER_EMAIL = os.environ.get("SIGEOF_MAIL_FROM") or "sigeof@localhost"
SIGEOF_DATACITE = environment.datacite()

CELERY_BROKER_URL, CELERY_BROKER_USE_SSL, CELERY_BROKER_TRANSPORT_OPTIONS = environment.broker(
    REDIS_URL
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True  # a job's row holds its result
# A worker holds no unacknowledged message: with one, it crashes when Redis goes away.
# It is `chores.revive` that sends an interrupted job again.
CELERY_WORKER_DISABLE_PREFETCH = True
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = True  # cancels none; stops a warning
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 1_000_000  # KB; a process that has grown past it is renewed

# Applications

INSTALLED_APPS = [
    "sigeof",
    "portal",
    "api",
    "processing",
    "catalogue",
    "ingest",
    "downloads",
    "themes",
    "jobs",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.gis",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "rest_framework",
    "rest_framework.authtoken",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
_proxies = limit("SIGEOF_PROXIES", 0, least=0)
REST_FRAMEWORK = api_config.REST_FRAMEWORK | {"NUM_PROXIES": _proxies}
SPECTACULAR_SETTINGS = api_config.SPECTACULAR_SETTINGS

# Web

ROOT_URLCONF = "sigeof.urls"
WSGI_APPLICATION = "sigeof.wsgi.application"
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "portal.middleware.content_security_policy",
    "portal.middleware.always_revalidate",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "api.shared.middleware.ApiMiddleware",
    "sigeof.guards.rate.RequestRate",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "sigeof.guards.bodies.BodySize",
    "sigeof.guards.logins.LoginAttempts",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "sigeof.monitoring.outages.OutageMiddleware",
    "sigeof.serving.time_limit.QueryTimeLimit",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.i18n",
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [folder for folder in [BASE_DIR / "static" / "dist"] if folder.is_dir()]
WHITENOISE_USE_FINDERS = True  # so there is no collectstatic step

# Security

SECRET_KEY = os.environ.get("SIGEOF_SECRET_KEY") or SimpleLazyObject(_home.secret_key)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.words("SIGEOF_ALLOWED_HOSTS")]
if environment.switch("SIGEOF_HTTPS"):
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = limit("SIGEOF_HSTS_SECONDS", 180 * 24 * 3600)
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
if _proxies:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
LOGIN_URL = "admin:login"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]

# Language and time

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("es", "Español")]
LOCALE_PATHS = [BASE_DIR / "locale"]
TIME_ZONE = "UTC"

LOGGING = logs.configuration()
