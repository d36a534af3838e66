"""`atp run --watch`, from its command line to its page in Chromium."""

import json
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

import configs
from tests.system.bench import ATP, atp
from tests.system.browser import PHONE_PX, opened

STATION = "<b>St</b></script><img src=x> &amp; "
NAME = "<i>run&amp;"
SCENARIO = """
description = "<script>document.title = 'run'</script>"
project = "./line"
duration = "10 h"

[[events]]
at = "9 h"
do = "heal"
"""


@contextmanager
def watched(*arguments):
    """The bench, and the address that it printed."""
    command = [ATP, "run", "--watch", "--json", "--mode", "sim", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as bench:
        try:
            yield bench, bench.stderr.readline().removeprefix("Watch at ").strip()
        finally:
            bench.kill()


def scenario_with_markup(folder):
    project = shutil.copytree(configs.PROJECTS / "demo", folder / "line") / "project.toml"
    project.write_text(re.sub('"(?=Alder|Birch|Cedar)', f'"{STATION}', project.read_text()))
    (folder / f"{NAME}.toml").write_text(SCENARIO)
    return folder / f"{NAME}.toml"


def press(page, button, on):
    page.dispatch_event(f'[data-name="{on}"]', "click")
    page.get_by_role("button", name=button, exact=True).click()


def await_state(page, name, state):
    page.wait_for_selector(f'[data-name="{name}"][data-state="{state}"]', state="attached")


@pytest.mark.slow
def test_the_buttons_disturb_the_run_and_the_page_shows_what_follows(tmp_path):
    arguments = scenario_with_markup(tmp_path), "--out", tmp_path / "run"
    with watched(*arguments) as (bench, url), opened(url) as (page, complaints):
        page.click("[data-pace=fourfold]")
        page.wait_for_selector("#track .authority", state="attached")
        page.wait_for_selector("[data-pace=fourfold][aria-pressed=true]")
        page.click("[data-pace=real]")
        await_state(page, "end1.cpu2", "master")
        assert page.locator("#track .name").first.text_content().startswith(STATION)

        press(page, "Kill", on="end1.cpu2")
        await_state(page, "end1.cpu2", "dead")
        await_state(page, "end2.cpu1", "master")
        page.wait_for_selector("#core-2.followed")
        assert page.locator("[data-port=EBRD] .lamp.on").count() == 6
        assert page.text_content("#emergency-brakes") == "0"

        press(page, "Pause", on="lc")
        await_state(page, "lc", "paused")
        press(page, "Restart", on="lc")
        await_state(page, "lc", "running")
        press(page, "Cut", on="end1.ccnv<->zc")
        await_state(page, "end1.ccnv<->zc", "cut")
        assert page.is_disabled("[data-verb=kill]")
        page.click("#heal")
        await_state(page, "end1.ccnv<->zc", "sound")
        page.fill("#action", "kill <b>")
        page.press("#action", "Enter")
        page.wait_for_selector("#refusal:has-text('kill <b>')")

        bench.send_signal(signal.SIGINT)
        page.wait_for_selector("#ending")
        summary = json.loads(bench.communicate(timeout=120)[0])
        assert page.text_content("h1") == f"interrupted {NAME}"
        assert page.text_content("#description") == "<script>document.title = 'run'</script>"
        assert page.locator("main img, main script, h1 i, #track b, #refusal b").count() == 0
        assert page.is_disabled("#heal")
        logged = page.locator("#log .action code").all_text_contents()
        page.set_viewport_size({"width": PHONE_PX, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE_PX
        assert complaints == []
    pressed = ["kill end1.cpu2", "pause lc", "restart lc", "cut end1.ccnv<->zc", "heal"]
    assert [fault["action"] for fault in summary["faults"]] == logged[::-1] == pressed


def test_a_busy_port_is_one_line_and_leaves_nothing_behind(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = atp("run", "--watch", "--port", port, cwd=tmp_path)
    (line,) = result.stderr.splitlines()
    assert result.returncode == 3
    assert f"127.0.0.1:{port}: address already in use" in line
    assert list(tmp_path.iterdir()) == []


def test_without_watch_a_port_is_refused_and_no_server_is_imported(tmp_path):
    command = [sys.executable, "-X", "importtime", ATP, "run", "--port", "8765"]
    result = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert result.returncode == 2
    assert result.stderr.endswith("give --watch too\n")
    assert "atp_bench.run.execute" in result.stderr
    assert not re.search("starlette|uvicorn", result.stderr)
