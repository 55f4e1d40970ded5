"""The product's settings, with a data folder and a database that last for one run."""

import atexit
import os
import secrets
import shutil
import tempfile

for _name in list(os.environ):
    if _name.startswith("NOTCHBOOK_"):
        del os.environ[_name]
os.environ["NOTCHBOOK_DATA_DIR"] = _folder = tempfile.mkdtemp(prefix="notchbook-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

from fatigue_site.settings import *  # noqa: E402, F403
from fatigue_site.settings import DATABASES  # noqa: E402

if os.environ.get("DATABASE_URL"):
    DATABASES["default"]["TEST"] = {"NAME": f"test_notchbook_{secrets.token_hex(4)}"}
else:  # the data folder's own file, which `django_db_setup` in conftest.py fills
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or each test client would list every static file
