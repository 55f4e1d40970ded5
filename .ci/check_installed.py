"""Use the `notchbook` command beside this interpreter as a lab would, from another folder.

The crawl starts at the home page, so a new page is covered as soon as anything links to it.
"""

import os
import re
import subprocess
import sys
import sysconfig
import tempfile
from collections import Counter, deque
from html import unescape
from http.cookiejar import CookieJar
from pathlib import Path
from urllib import request
from urllib.error import HTTPError
from urllib.parse import parse_qs, urldefrag, urlencode, urljoin, urlsplit

NOTCHBOOK = str(Path(sys.executable).with_name("notchbook"))
SITE_PACKAGES = Path(sysconfig.get_path("purelib"))
PLOTLY = SITE_PACKAGES / "plotly/package_data/plotly.min.js"
SOURCE = Path(__file__).resolve().parents[1]
LINK = re.compile(r"""\b(?:href|src|data-plotly)=["']([^"']+)["']""")
PASSWORD = "only-for-this-check"
OF_A_KIND = 3


def main() -> None:
    before = installed_files()
    faults = [f"{name} is not in the package" for name in source_files() - before]
    with tempfile.TemporaryDirectory() as home:
        os.chdir(home)
        os.environ.pop("NOTCHBOOK_DATA_DIR", None)
        os.environ.update(XDG_DATA_HOME=home, DJANGO_SUPERUSER_PASSWORD=PASSWORD)
        for command in (
            "migrate --verbosity 0",
            "load_published",
            "load_examples",
            "createsuperuser --no-input --username admin --email admin@example.org",
        ):
            subprocess.run([NOTCHBOOK, *command.split()], check=True)
        serve = [NOTCHBOOK, "serve", "--port", "0"]
        with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                faults += crawl(server.stdout.readline().split()[-1])
            finally:
                server.terminate()
        if not Path(home, "notchbook", "notchbook.sqlite3").exists():
            faults.append("the database is not in the user's data folder")
    faults += [f"{name} was written to site-packages" for name in installed_files() - before]
    sys.exit("\n".join(faults) or None)


def source_files() -> set[str]:
    listing = ["git", "ls-tree", "-rz", "--name-only", "HEAD", "fatigue_site", "testdata"]
    names = subprocess.check_output([*listing, "templates"], cwd=SOURCE, text=True).split("\0")
    return {re.sub("^templates/", "fatigue_site/templates/", name) for name in names if name}


def installed_files() -> set[str]:
    paths = (path for path in SITE_PACKAGES.rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(SITE_PACKAGES).as_posix() for path in paths}


def signed_in(home: str) -> request.OpenerDirector:
    cookies = CookieJar()
    browser = request.build_opener(request.ProxyHandler({}), request.HTTPCookieProcessor(cookies))
    form = browser.open(home, timeout=120).url
    token = next(cookie.value for cookie in cookies if cookie.name == "csrftoken")
    values = {"username": "admin", "password": PASSWORD, "csrfmiddlewaretoken": token}
    landed = browser.open(form, urlencode(values).encode(), timeout=120).url
    assert landed == home, f"signing in led to {landed}"
    return browser


def crawl(home: str) -> list[str]:
    """Fetch every asset, and a few pages of each kind."""
    browser = signed_in(home)
    faults = []
    queue = deque([(home, "the start")])
    seen = {home}
    kinds: Counter[str] = Counter()
    served_plotly = False
    while queue:
        url, referrer = queue.popleft()
        try:
            response = browser.open(url, timeout=120)
        except HTTPError as error:
            faults.append(f"{url} gave {error.code}; linked from {referrer}")
            continue
        body = response.read()
        if urlsplit(url).path.endswith("/plotly.min.js"):
            served_plotly = body == PLOTLY.read_bytes()
        if response.headers.get_content_type() != "text/html":
            continue
        for link in LINK.findall(body.decode()):
            target = urldefrag(urljoin(response.url, unescape(link))).url
            if target.startswith(home) and target not in seen:
                seen.add(target)
                kind = kind_of(target)
                kinds[kind] += 1
                if kinds[kind] <= OF_A_KIND:
                    queue.append((target, url))
    assets = sum(kind.startswith("/static/") for kind in kinds)
    print(f"Fetched {len(kinds) - assets} kinds of page and {assets} assets.")
    if not served_plotly:
        faults.append("no page's chart led to the installed package's plotly.min.js")
    return faults


def kind_of(url: str) -> str:
    """Records of one model are alike, and so are the many orders and filters of one list."""
    parts = urlsplit(url)
    query = parse_qs(parts.query)
    formats = [query[name][0] for name in ("format", "export", "_export") if name in query]
    kind = re.sub(r"/\d+\b", "/N", parts.path)
    if query:
        kind += "?"
    return " ".join([kind, *formats])


if __name__ == "__main__":
    main()
