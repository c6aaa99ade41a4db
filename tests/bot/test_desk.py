"""The use cases as another process drives them, over its own connection, while the bot runs."""

import pytest

from bot.news.plans import announce
from bot.planning import desk
from bot.planning.choices import Gas, Give, Move, Trucks
from planner import check
from planner.edits import Breach
from planner.spots import Position
from tests.bot.town import MONDAY, TUESDAY, at


class Desk:
    def __init__(self, town):
        self.depot = town.depot

    @property
    def view(self):
        return desk.view(self.depot, TUESDAY)

    @property
    def stops(self):
        routes = self.view.day_plan.plan.routes
        return {route.truck: [(stop.station, stop.units) for stop in route.stops()] for route in routes}

    def make(self, **options):
        desk.make(self.depot, TUESDAY, self.view.version, **options)

    def change(self, choice, version=None):
        return desk.change(self.depot, "board", TUESDAY, version or self.view.version, choice)

    def undo(self):
        desk.undo(self.depot, "board", TUESDAY, self.view.version)

    def send(self):
        with self.depot.db.transaction():
            announce(self.depot, desk.send(self.depot, "board", TUESDAY, self.view.version))


@pytest.fixture
def board(town):
    return Desk(town)


def test_a_draft_is_made_changed_and_sent_as_it_was_seen(town, board):
    driver, progress = town.driver(), []
    assert board.view.state == "none"
    board.make(progress=progress.append)
    assert (board.view.state, progress[-1]) == ("draft", 1)
    cost = board.change(Move("3", "A", Position(0, 0)))
    assert (cost.km, cost.trucks) == (0, ["A"])
    town.say(town.clerk("2"), "50")
    assert desk.freshness(town.depot, board.view) == "new_counts"
    board.send()
    assert town.stops() == {"A": [("3", 30), ("1", 120)], "B": [("2", 80)]}
    assert "1. Calle 23" in town.heard(driver)


def test_each_step_can_be_undone_with_its_choice(town, board):
    board.make()
    first = board.stops
    for choice in (Give("1", 50), Move("3", "B"), Gas(60), Trucks(["B"])):
        board.change(choice)
        assert check(board.view.day_plan.problem, board.view.day_plan.plan) == []
    assert list(board.stops) == ["B"]
    while board.view.can_undo:
        board.undo()
    assert board.stops == first
    town.go(MONDAY, "18:00")
    assert town.stops() == first


def test_a_position_survives_a_new_search(town, board):
    board.make()
    board.change(Move("3", "A", Position(0, 0)))
    board.make(improve=True)
    assert board.stops["A"] == [("3", 30), ("1", 120)]
    town.say(town.clerk(), "20")
    town.go(MONDAY, "18:00")
    assert town.stops()["A"] == [("3", 30), ("1", 100)]


def test_a_broken_limit_changes_nothing(board):
    board.make()
    before = board.view.version
    with pytest.raises(Breach) as refused:
        board.change(Move("2", "A", Position(0, 0)))
    assert (refused.value.fault.rule, board.view.version) == ("load", before)


@pytest.mark.parametrize("order", ["/give 1 10", "/truck C off", "/send"])
def test_a_stale_page_overwrites_nothing(town, board, order):
    boss = town.boss
    board.make()
    stale = board.view.version
    town.say(boss, order)
    with pytest.raises(desk.Overtaken):
        board.change(Give("2", 5), stale)


def test_a_draft_that_the_depot_has_overtaken_must_be_made_again(town, board):
    board.make()
    town.say(town.boss, "/truck B off")
    assert desk.freshness(town.depot, board.view) == "outdated"
    for step in (board.send, lambda: board.change(Give("1", 5))):
        with pytest.raises(desk.Outdated):
            step()
    board.make()
    board.send()
    assert list(town.stops()) == ["A"]


def test_changes_to_a_plan_in_force_wait_until_they_are_sent(morning):
    board = Desk(morning)
    board.change(Give("4", 40))
    board.change(Move("4", "B"))
    assert board.view.state == "revision"
    assert "would change no route" in morning.say(morning.boss, "/replan")
    with pytest.raises(Breach) as refused:
        board.change(Move("4", "B", Position(0, 0)))
    assert (refused.value.fault.rule, refused.value.other_position) == ("on_the_road", (1, 0))
    morning.go(TUESDAY, "07:20")
    board.send()
    assert morning.stops()["B"] == [("2", 80), ("4", 40)]
    assert board.view.choices.orders == {"4": 40}


def test_unsent_changes_lapse_when_another_trip_leaves(town, board):
    town.go(MONDAY, "18:00")
    board.change(Move("3", "B"))
    town.go(TUESDAY, "07:01")
    assert (board.view.state, board.view.choices.moves) == ("in_force", {})


def test_a_day_planned_late_can_be_changed_for_a_while(idle):
    board = Desk(idle)
    idle.stage.now = at(TUESDAY, "09:00")
    board.make()
    idle.stage.now = at(TUESDAY, "09:06")
    board.change(Give("1", 50))
    board.send()
    assert idle.stops()["A"][0] == ("1", 50)


def test_a_revision_shows_what_sending_it_would_change(town, board):
    town.go(MONDAY, "18:00")
    board.change(Give("1", 100))
    board.change(Give("2", 0))
    assert desk.pending(town.depot, board.view).trucks == {"A": [("1", 120, 100)], "B": [("2", 80, 0)]}


def test_a_draft_with_a_piece_under_the_least_drop_can_be_sent(town, board):
    town.change("2", opening_stock=0, daily_use=35)
    board.make()
    board.change(Give("1", 100))
    board.send()
    assert town.stops()["B"] == [("2", 100), ("2", 5)]
