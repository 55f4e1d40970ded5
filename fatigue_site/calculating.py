"""The settings for `calculate`, which starts sooner without the apps that serve pages."""

import sys

from fatigue_site.settings import *  # noqa: F403

INSTALLED_APPS = ["testdata", "django.contrib.auth", "django.contrib.contenttypes"]
DATABASES = {}  # No calculation reads one, so no driver need be loaded.

# Django REST framework loads these optional packages if it can, and no calculation uses them.
# An entry of None makes Python treat a package as absent.
for package in ("django.contrib.postgres", "requests", "yaml"):
    sys.modules.setdefault(package, None)  # type: ignore[arg-type]
