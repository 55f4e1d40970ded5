"""The settings for `calculate`, which starts sooner without the apps that serve pages."""

from fatigue_site.settings import *  # noqa: F403

INSTALLED_APPS = ["testdata", "django.contrib.auth", "django.contrib.contenttypes"]
DATABASES = {}  # No calculation reads one, so no driver need be loaded.
