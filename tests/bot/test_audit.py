"""A short soak, and proof that its audit notices books that are wrong."""

from contextlib import suppress

import pytest

from benchmarks.soak.audit import audit
from benchmarks.soak.run import SoakSize, soaked
from storage.ledger.statements import NEW


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("soak")
    size = SoakSize(days=3, stations=16, kills_a_day=3, untidiness=2.5, method="cascade", seed=1)
    with soaked(folder, size) as played:
        yield played


def test_every_fact_told_on_untidy_days_is_in_the_books_once_and_nothing_else_is(run):
    found = audit(run.world, run.stage.depot)
    assert (found.missing, found.untold, found.mismatched) == ({}, {}, {})
    assert {entry.kind for entry in found.told} >= {"count", "empties", "lost", "delivered", "received"}
    assert len(+run.world.mishaps) >= 8


def test_kills_and_faults_leave_no_message_unanswered_and_no_day_without_its_routes(run):
    assert set(run.checks().values()) == {0}
    assert (run.bot.kills >= 5, len(run.planned), run.routes >= 3) == (True, 3, True)


def test_the_estimate_is_nearer_the_shelves_than_the_last_count_is(run):
    mean = {name: figures[0] for name, figures in run.errors.summary().items()}
    assert mean["stock at noon"] < mean["stock at noon, by the last count alone"] / 2


class Restored(Exception):
    pass


COUNT = "(SELECT min(id) FROM statements WHERE state = 'current' AND kind = 'count')"
RECEIPT = """(SELECT min(r.id) FROM statements r JOIN statements d USING (stop, state)
    WHERE state = 'current' AND r.kind = 'received' AND d.kind = 'delivered')"""
FORGERIES = {  # and how many facts are then missing, untold, and on the wrong delivery
    "lost": (f"UPDATE statements SET state = 'undone' WHERE id = {COUNT}", (1, 0, 0)),
    "doubled": (
        f"""INSERT INTO statements (kind, station, units, at, told_at, author)
            SELECT kind, station, units, at, told_at, author FROM statements WHERE id = {COUNT}""",
        (0, 1, 0),
    ),
    "units": (f"UPDATE statements SET units = units + 1 WHERE id = {RECEIPT}", (1, 1, 1)),
    "station": (
        f"UPDATE statements SET station = iif(station = '1', '2', '1') WHERE id = {COUNT}",
        (1, 1, 0),
    ),
    "day": (f"UPDATE statements SET at = '2026-02-20T20:00:00+00:00' WHERE id = {COUNT}", (1, 1, 0)),
    "kind": (f"UPDATE statements SET kind = 'empties' WHERE id = {COUNT}", (1, 1, 0)),
    "split": (  # words of one figure are joined, unless the receipt is far too early for that truck
        f"UPDATE statements SET stop = NULL, extra = {NEW}, at = '2026-02-20T20:00:00+00:00' "
        f"WHERE id = {RECEIPT}",
        (0, 0, 1),
    ),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_the_audit_notices_one_wrong_fact(run, forgery):
    (sql, expected), depot = FORGERIES[forgery], run.stage.depot
    before = audit(run.world, depot)
    with suppress(Restored), depot.db.transaction():
        depot.db.run(sql)
        after = audit(run.world, depot)
        raise Restored
    new = (after.missing - before.missing, after.untold - before.untold, after.mismatched - before.mismatched)
    assert tuple(entries.total() for entries in new) == expected
