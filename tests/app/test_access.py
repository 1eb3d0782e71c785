"""The refusals, on a server that the test starts."""

import http.client
import re
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import pytest

from tests.app.support import running_server
from tests.support import ROOT, command


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    with running_server(folder) as (_process, address):
        yield folder, urlsplit(address)


def ask(address, path, method="GET", body=None, **headers):
    connection = http.client.HTTPConnection(address.hostname, address.port, timeout=60)
    connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
    response = connection.getresponse()
    response.text = response.read().decode()
    connection.close()
    return response


def cookie_of(address):
    return ask(address, f"/?{address.query}").getheader("Set-Cookie").split(";")[0]


def test_the_first_line_is_the_address_with_a_token(server):
    _folder, address = server
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{32}", address.geturl())
    response = ask(address, f"/?{address.query}")
    assert response.status == 200
    assert {"HttpOnly", "SameSite=Strict"} <= set(response.getheader("Set-Cookie").split("; "))
    assert "default-src 'none'" in response.getheader("Content-Security-Policy")


@pytest.mark.parametrize("path", ["/", "/reading", "/assets/app.js", "/publish/files/report.pdf", "/nothing"])
def test_a_request_without_the_token_is_refused(server, path):
    _folder, address = server
    name = cookie_of(address).partition("=")[0]
    for response in (
        ask(address, path),
        ask(address, f"{path}?token="),
        ask(address, f"{path}?token=wr%C3%B3ng"),
        ask(address, path, Cookie=f"{name}=wrong"),
    ):
        assert (response.status, response.getheader("Set-Cookie")) == (403, None)
    assert ask(address, path, Cookie=cookie_of(address)).status != 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example:{port}"},
        {"Host": "127.0.0.1:1"},
        {"Host": "127.0.0.1.other.example:{port}"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
    ids=str,
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(server, headers):
    """Only the headers are foreign. Every request goes to the test's own server."""
    folder, address = server
    headers = {name: value.format(port=address.port) for name, value in headers.items()}
    form = {"Content_Type": "application/x-www-form-urlencoded", "Cookie": cookie_of(address)}
    refused = ask(address, f"/files/example?{address.query}", "POST", "name=ecuador-1974", **form, **headers)
    assert (refused.status, refused.getheader("Set-Cookie")) == (403, None)
    assert not any(folder.iterdir())
    assert ask(address, "/language", "POST", "code=en", **form, Origin=f"http://{address.netloc}").status == 303


def test_an_upload_beyond_the_limit_is_refused_before_it_is_sent(server):
    _folder, address = server
    assert ask(address, f"/files?{address.query}", "POST", Content_Length=str(1 << 50)).status == 413


def test_it_listens_on_the_loopback_address_alone(tmp_path):
    from cabalidad.app.server import PageServer

    listener = PageServer(tmp_path)._server
    assert listener.socket.getsockname()[0] == "127.0.0.1"
    listener.close()


def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = command("app", tmp_path, "--no-browser", "--port", taken.getsockname()[1])
    assert run.exit_code == 2 and "Choose another" in run.output


def test_the_other_commands_load_nothing_of_the_page():
    script = "import sys, cabalidad.cli.main; print([name for name in sys.modules if name in sys.argv])"
    words = [sys.executable, "-c", script, "flask", "waitress", "tomlkit", "cabalidad.app", "cabalidad.cli.main"]
    assert (
        subprocess.run(words, cwd=ROOT / "report", capture_output=True, text=True).stdout == "['cabalidad.cli.main']\n"
    )
