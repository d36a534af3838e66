"""Pages in the system's Chromium."""

import json
import re
import shutil
from contextlib import contextmanager

import pytest

LAPTOP_PX, PHONE_PX = 1280, 390


def chart(folder, name):
    """The traces of a chart in report.html, by their names."""
    page = (folder / "report.html").read_text()
    traces = json.loads(re.search(rf'data-chart="{name}">(.*?)</script>', page, re.S)[1])["traces"]
    return {trace.get("name"): trace for trace in traces}


@contextmanager
def opened(url):
    """The page, and a list of each error that it logs and each request that it makes elsewhere.

    A file is opened offline. A served page may ask for what lies under its own address.
    """
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("there is no Chromium; Debian's package is `chromium`")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, timeout=300_000)
        viewport = {"width": LAPTOP_PX, "height": 800}
        page = browser.new_page(viewport=viewport, offline=url.startswith("file:"))
        page.set_default_timeout(300_000)
        complaints = []
        page.on("console", lambda line: line.type == "error" and complaints.append(line.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith(url) or complaints.append(sent.url))
        page.goto(url)
        yield page, complaints
