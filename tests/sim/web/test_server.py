import socket
from importlib import metadata

from platoonhub.sim.web import server


def test_a_busy_port_is_named(cli, monkeypatch):
    monkeypatch.setattr(server, "configure", lambda start: None)
    with socket.create_server(("127.0.0.1", 0)) as busy:
        ended = cli("serve", "--no-open", "--port", busy.getsockname()[1])
    assert (ended.code, "is in use" in ended.err) == (2, True)


def test_without_the_extra_the_command_says_how_to_get_it(cli, monkeypatch):
    def missing(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "version", missing)
    ended = cli("serve", "--no-open")
    assert (ended.code, "pip install '.[viz]'" in ended.err) == (2, True)
