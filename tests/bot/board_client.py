"""The board over HTTP, with no real browser."""

import html
import re

from bot.board.app import create_app
from bot.board.guards import Guard
from bot.board.visit import Board
from bot.cli.errors import explain
from bot.news.plans import announce
from bot.planning import desk
from tests.bot.town import TUESDAY, at

PORT = 8123  # nothing listens: Flask's client calls the pages directly
PAGES = ("/", f"/plan/{TUESDAY}", "/stations", "/station?station=1", "/import", "/week")
PAGES += ("/truck?truck=A", "/order", "/calls", "/book")


class Browser:
    def __init__(self, home, clock):
        self.guard, self.board = Guard(PORT), Board(home, clock, lambda error: explain(error)[1])
        self.app = create_app(self.board, self.guard)
        self.app.config["SERVER_NAME"] = f"127.0.0.1:{PORT}"
        self.client = self.app.test_client()
        self.welcome = self.client.get(self.guard.link)

    def get(self, path):
        response = self.client.get(path)
        assert response.status_code == 200, words(response.text)
        return response.text

    def post(self, path, **fields):
        response = self.client.post(
            path, data={"token": self.guard.form_token, **fields}, follow_redirects=True
        )
        assert response.status_code == 200, words(response.text)
        return response.text

    def enter(self, station, figure, kind="count", **more):
        return self.post("/stations/enter", station=station, kind=kind, figure=figure, **more)

    def tell(self, truck, kind, **fields):
        row = f"stop-{fields['stop']}" if "stop" in fields else kind
        return self.post("/truck/enter", truck=truck, kind=kind, row=row, **fields)

    def step(self, name, version=None, **fields):
        version = version or field(self.get(f"/plan/{TUESDAY}"), "version")
        return words(self.post(f"/plan/{TUESDAY}/{name}", version=version, **fields))

    def checks(self, page=None):
        page = page or self.get(f"/plan/{TUESDAY}")
        return words(self.get(html.unescape(re.findall('data-follow="(.*?)"', page)[0])))

    def draft(self, stage, **fields):
        said = self.step("make", **fields)
        stage.wait_for(lambda: not self.board.searches.running())
        return said + words(self.get(f"/plan/{TUESDAY}"))


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def field(page, name):
    return html.unescape(re.findall(rf'name="{name}" value="([^"]*)"', page)[-1])


def send_plan(town):
    """With the bot stopped. It is then Tuesday at 07:10, as in the `morning` fixture."""
    browser = opened(town)
    desk.make(town.depot, TUESDAY, desk.version_of(town.depot, TUESDAY))
    with town.db.transaction():
        announce(town.depot, desk.send(town.depot, "board", TUESDAY, desk.version_of(town.depot, TUESDAY)))
    town.stage.now = at(TUESDAY, "07:10")
    return browser


def opened(town):
    return Browser(town.stage.home, town.stage.pc_clock)
