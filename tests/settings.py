"""The product's settings, with a data folder that lasts for one run."""

import atexit
import os
import shutil
import tempfile

os.environ["NOTCHBOOK_DATA_DIR"] = _folder = tempfile.mkdtemp(prefix="notchbook-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

from fatigue_site.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
