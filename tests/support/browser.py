"""Headless Chromium with WebGL 2, for pages that are served from loopback."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Iterator

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

SCRIPT_SECONDS = 120

FLAGS = (
    "--headless",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-dev-shm-usage",
    "--no-first-run",
    # Nothing but the page under test is fetched.
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
)


def _find_program(name: str) -> str:
    path = shutil.which(name)
    if path is None:
        raise RuntimeError(f"{name} is not on PATH; run deploy/install-deps.sh browser")
    return path


@contextlib.contextmanager
def running_browser(*flags: str) -> Iterator[webdriver.Chrome]:
    """Runs Chromium with an empty profile and these further flags until the block ends."""
    with tempfile.TemporaryDirectory(prefix="chromium-", ignore_cleanup_errors=True) as profile:
        options = webdriver.ChromeOptions()
        options.binary_location = _find_program("chromium")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        options.arguments.extend([*FLAGS, f"--user-data-dir={profile}", *flags])
        if os.geteuid() == 0:
            options.arguments.append("--no-sandbox")  # Chromium does not start as root otherwise.
        browser = webdriver.Chrome(service=Service(_find_program("chromedriver")), options=options)
        try:
            browser.set_script_timeout(SCRIPT_SECONDS)
            yield browser
        finally:
            browser.quit()
