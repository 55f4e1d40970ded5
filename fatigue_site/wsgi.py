"""The WSGI application."""

import gc
import os
from importlib import import_module

from django.core.wsgi import get_wsgi_application

from fatigue_site.stack import with_roomy_stack

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fatigue_site.settings")
application = with_roomy_stack(get_wsgi_application())

# Load every view now, and spare the garbage collector from ever walking all that code again:
# a full collection would add a tenth of a second to some request.
import_module("fatigue_site.urls")
gc.freeze()
