"""The command line, run in a folder of its own."""

import json
import shutil
import sys
from collections import namedtuple

import pytest

from bot import cli
from bot.demo.server import serving
from bot.demo.telegram import Telegram
from bot.depot.state import wall_clock
from tests.bot.cli.samples import PROBLEM, STATIONS, TRUCKS

Ran = namedtuple("Ran", "status out err")


@pytest.fixture
def reparto(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("REPARTO_HOME", str(tmp_path / "home"))
    for name in ("REPARTO_TOKEN", "REPARTO_DEBUG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "stations.csv").write_text(STATIONS)
    (tmp_path / "trucks.csv").write_text(TRUCKS)
    (tmp_path / "problem.json").write_text(json.dumps(PROBLEM))

    def run(line):
        monkeypatch.setattr(sys, "argv", ["reparto", *line.split()])
        with pytest.raises(SystemExit) as exit_:
            cli.main()
        return Ran(exit_.value.code, *capfd.readouterr())

    run.telegram = Telegram(wall_clock)
    with serving(run.telegram) as url:
        monkeypatch.setenv("REPARTO_API_URL", url)
        yield run


@pytest.fixture
def depot(reparto, tmp_path, tmp_path_factory):
    """A small depot. The first test sets it up by the command line, and the others get a copy."""
    home, model = tmp_path / "home", tmp_path_factory.getbasetemp() / "cli-depot"
    if model.exists():
        shutil.copytree(model, home)
        return reparto
    for line in ("init", "set depot 20,-75.87", "set method cascade", "import stations.csv trucks.csv"):
        assert reparto(line).status == 0
    shutil.copytree(home, model)
    return reparto
