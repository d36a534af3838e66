"""The page's server, with no run behind it."""

import json
import socket
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from atp_bench.errors import BenchError
from atp_bench.watch import server
from net.transports.networks import Networks
from tests.system.bench import wait_until

KILL = '{"action": "kill zc"}'
READS = ("", "main.js", "report.css", "views")


class Served:
    def __init__(self, networks=None):
        self._context = server.served(0, networks, self._note)
        self.acts = []

    def __enter__(self):
        self.watcher = self._context.__enter__()
        self.watcher.act = lambda action: self.acts.append(action) or {}
        self.watcher.announce()
        return self

    def __exit__(self, *error):
        return self._context.__exit__(*error)

    def _note(self, url):
        self.url = urlsplit(url)

    def request(self, path, body=None, prefix=None, **headers):
        with closing(HTTPConnection(self.url.netloc, timeout=60)) as connection:
            method = "GET" if body is None else "POST"
            connection.request(method, (prefix or self.url.path) + path, body, headers)
            return connection.getresponse()


@pytest.fixture(scope="module")
def shared():
    with Served() as page:
        yield page


@pytest.fixture
def page(shared):
    shared.acts.clear()
    return shared


def assert_refused(page, **how):
    assert {page.request(path, **how).status for path in READS} == {403}
    assert page.request("action", KILL, **how).status == 403
    assert page.request("pace", '{"pace": "full"}', **how).status == 403
    assert (page.acts, page.watcher.pacer.pace) == ([], "real")


@pytest.mark.parametrize("host", [None, "localhost:9000"], ids=["direct", "tunnelled"])
def test_the_page_itself_may_read_and_act(page, host):
    host = host or page.url.netloc
    own = {"Host": host, "Origin": f"http://{host}"}
    assert {page.request(path, **own).status for path in READS} == {200}
    assert page.request("action", KILL, **own).status == 200
    assert page.acts == ["kill zc"]


def test_nothing_is_served_without_the_whole_token(page):
    token = page.url.path.strip("/")
    for prefix in ("/", f"/{token[:-1]}/", f"/{token.swapcase()}/", f"/%C3%A9/{token}/"):
        assert_refused(page, prefix=prefix)


@pytest.mark.parametrize("origin", ["https://other.example", "null", "http://127.0.0.1:1", ""])
def test_another_origin_is_refused_even_with_the_token(page, origin):
    assert_refused(page, Origin=origin)


@pytest.mark.parametrize("host", ["other.example", "127.0.0.1.other.example", "xlocalhost", ""])
def test_a_name_rebound_to_loopback_is_refused_even_with_the_token(page, host):
    assert_refused(page, Host=host, Origin=f"http://{host}")


@pytest.mark.parametrize("prefix", [None, "/"], ids=["served", "refused"])
def test_no_answer_may_be_framed_or_shared_or_load_from_elsewhere(page, prefix):
    headers = page.request("", prefix=prefix).headers
    policy = dict(rule.split(" ", 1) for rule in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert set(policy.values()) == {"'none'", "'self'", "data:"}
    assert headers["Cross-Origin-Resource-Policy"] == "same-origin"
    assert "Access-Control-Allow-Origin" not in headers


def test_a_link_cannot_act_nor_leave_the_page_s_files(page):
    assert page.request("action?action=heal").status in (404, 405)
    assert page.request("../guard.py").status == 404
    assert page.acts == []


@pytest.mark.parametrize("path", ["action", "pace", "train"])
@pytest.mark.parametrize(
    "body", ["", b"\xff", "[]", '{"action": 1, "pace": "warp", "train": "t0"}', "[" * 5000]
)
def test_a_malformed_request_is_refused(page, path, body):
    assert page.request(path, body).status == 400
    assert (page.acts, page.watcher.pacer.pace) == ([], "real")


def test_a_browser_that_has_left_is_no_longer_served(page):
    with closing(HTTPConnection(page.url.netloc, timeout=60)) as connection:
        connection.request("GET", f"{page.url.path}views")
        with connection.getresponse():
            wait_until(lambda: page.watcher.feed.followers)
    wait_until(lambda: not page.watcher.feed.followers)


def test_the_last_view_arrives_though_the_server_ends_at_once(shared):
    with Served(Networks("127.213")) as page:
        connection = HTTPConnection(page.url.netloc, timeout=60)
        connection.request("GET", f"{page.url.path}views")
        stream = connection.getresponse()
        page.watcher.feed.publish({"result": "a\n\nb"})
    with closing(connection):
        assert json.loads(stream.read().removeprefix(b"data: ")) == {"result": "a\n\nb"}
    assert page.url.path != shared.url.path


@pytest.mark.parametrize(
    ("networks", "address"), [(None, "127.0.0.1"), (Networks("10.213"), "10.213.7.2")]
)
def test_it_listens_on_loopback_or_in_a_container_on_its_own_network(
    monkeypatch, networks, address
):
    def refuse(where):
        raise OSError(98, "")

    monkeypatch.setattr(socket, "create_server", refuse)
    with pytest.raises(BenchError, match=f"at {address}:8765: "):
        server.served(8765, networks, print).__enter__()
