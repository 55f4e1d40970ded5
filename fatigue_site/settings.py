"""Settings. Everything that a lab may change comes from the environment; see docs/server.md."""

from datetime import timedelta
from importlib.resources import files
from pathlib import Path

from csp.constants import NONE, SELF, UNSAFE_INLINE

from fatigue_site import environment

PACKAGE_DIR = Path(__file__).resolve().parent
DATA_DIR = environment.data_dir()

SECRET_KEY = environment.secret_key(DATA_DIR / "secret-key")
DEBUG = environment.flag("NOTCHBOOK_DEBUG")
OPEN_READING = environment.flag("NOTCHBOOK_OPEN_READING")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.words("NOTCHBOOK_ALLOWED_HOSTS")]

INSTALLED_APPS = [
    "testdata",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "bootstrap",
    "crispy_bootstrap5",
    "crispy_forms",
    "csp",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "simple_history",
]

MIDDLEWARE = [
    "fatigue_site.middleware.log_requests",
    "fatigue_site.middleware.answer_head",
    "fatigue_site.middleware.refuse_early",
    "fatigue_site.middleware.bound_waiting",
    "django.middleware.security.SecurityMiddleware",
    "fatigue_site.assets.AssetMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "testdata.web.addresses.keep_shareable",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "testdata.pages.site.middleware.SignInMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "testdata.pages.site.middleware.stream_as_the_user",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
    "fatigue_site.errors.FaultMiddleware",
]

ROOT_URLCONF = "fatigue_site.urls"
WSGI_APPLICATION = "fatigue_site.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # The wheel carries the templates inside this package; the source tree has them beside it.
        "DIRS": [PACKAGE_DIR / "templates", PACKAGE_DIR.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.i18n", "testdata.pages.site.tags"],
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"
DJANGO_TABLES2_TEMPLATE = "partials/table.html"

# Storage

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True
SIMPLE_HISTORY_REVERT_DISABLED = True  # A record's History page restores it, with checks.

MEDIA_ROOT = DATA_DIR / "uploads"
STATIC_URL = "/static/"
STATICFILES_DIRS = [("plotly", str(files("plotly") / "package_data"))]  # It holds plotly.js.
STORAGES = {
    "default": {"BACKEND": "fatigue_site.storage.DurableStorage"},
    "staticfiles": {"BACKEND": "fatigue_site.assets.VersionedStorage"},
}
WHITENOISE_USE_FINDERS = True
CACHES = {
    "default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"},
    "loads": {  # service loads that are too long for a page's address
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": DATA_DIR / "loads",
        "TIMEOUT": timedelta(days=30).total_seconds(),
        "OPTIONS": {"MAX_ENTRIES": 100},
    },
}

# Requests

MAX_REQUEST_BYTES = 64 * 2**20  # More than an upload may have, so its form can explain the limit.
MAX_HEADER_BYTES = 2**20  # a calculator's address holds a profile of up to 5,000 points
DATA_UPLOAD_MAX_MEMORY_SIZE = 16 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

# `serve` takes the client's address and scheme from this proxy, and from nobody else.
TLS_PROXY = environment.address("NOTCHBOOK_TLS_PROXY")
if TLS_PROXY:
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SILENCED_SYSTEM_CHECKS = ["security.W021"]  # HSTS preloading is for a domain's owner to ask for

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "notchbook": {"level": "INFO"},
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},  # notchbook.requests logs refused requests.
        "waitress.queue": {"level": "ERROR"},
    },
}

# Access

AUTH_USER_MODEL = "testdata.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "testdata.backends.RoleBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
SESSION_ENGINE = "fatigue_site.sessions"
SESSION_FILE_PATH = environment.private_folder(DATA_DIR / "sessions")
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "home"

OIDC = environment.oidc_service()

# The only mail that the site sends is the link for a lost password.
_mail = environment.mail_server()
EMAIL_HOST = _mail.host
EMAIL_PORT = _mail.port
EMAIL_HOST_USER = _mail.user
EMAIL_HOST_PASSWORD = _mail.password
EMAIL_USE_TLS = _mail.scheme == "smtp+starttls"
EMAIL_USE_SSL = _mail.scheme == "smtps"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = _mail.sender
PASSWORD_RESET_TIMEOUT = 2 * 3600

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=10)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "registration/locked_out.html"
AXES_RESET_ON_SUCCESS = True
AXES_VERBOSE = False
AXES_HANDLER = "testdata.backends.SignInLog"
AXES_CLIENT_STR_CALLABLE = "testdata.backends.client_in_log"

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "style-src": [SELF, UNSAFE_INLINE],  # Plotly styles its charts inline.
        "img-src": [SELF, "data:", "blob:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

from fatigue_site.api_settings import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: E402, F401

# Language

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("ru", "Русский")]
LOCALE_PATHS = [PACKAGE_DIR.parent / "testdata/locale"]  # also for the templates folder
TIME_ZONE = environment.time_zone("NOTCHBOOK_TIME_ZONE")
