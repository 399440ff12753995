"""What can be checked of the containers with no Docker engine. `make lint` checks the schema."""

from pathlib import Path

import pytest
import typer.main
import yaml

from hydromon.cli import app

PROJECT = Path(__file__).parent.parent
SERVICES = yaml.safe_load((PROJECT / "docker-compose.yml").read_text())["services"]
COMMANDS = [
    line[1:]
    for service in SERVICES.values()
    for line in (service.get("command", [""]), service["healthcheck"]["test"][1:])
    if line[0] == "hydromon"
]


@pytest.mark.parametrize("words", COMMANDS, ids=" ".join)
def test_each_hydromon_command_parses(words):
    command = typer.main.get_command(app)
    while hasattr(command, "commands"):
        command, words = command.commands[words[0]], words[1:]
    assert not command.make_context("hydromon", words).args


def test_no_password_has_a_default():
    environments = [service.get("environment", {}) for service in SERVICES.values()]
    passwords = [value for each in environments for name, value in each.items() if "PASS" in name]
    assert len(passwords) == 3
    assert all(value.startswith("${POSTGRES_PASSWORD:?") for value in passwords)


def test_only_the_console_is_published_and_only_on_loopback():
    ports = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert ports == {"console": ["127.0.0.1:8000:8000"]}


def test_postgres_has_room_for_parallel_queries():
    assert SERVICES["postgres"]["shm_size"] == "1g"
