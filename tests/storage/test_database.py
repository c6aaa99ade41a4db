import shutil
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime
from pathlib import PurePosixPath, PureWindowsPath

import pytest

from storage import backups, database, network
from storage.database import Database, StorageError
from storage.ledger import journal
from storage.ledger.statements import Counted
from storage.network import StationRecord

NOON = datetime(2026, 6, 1, 12, tzinfo=UTC)


@pytest.fixture
def db(tmp_path):
    with closing(Database(tmp_path / "reparto.db", create=True)) as opened:
        network.put_station(opened, StationRecord("007", 10))
        yield opened


def trouble(work):
    with pytest.raises(StorageError) as raised:
        work()
    return raised.value.trouble


def test_it_is_durable_and_keeps_its_references(db):
    assert [db.value(f"PRAGMA {name}") for name in ("journal_mode", "synchronous")] == ["wal", 2]
    with pytest.raises(sqlite3.IntegrityError):
        journal.add(db, Counted("7", 1, at=NOON, told_at=NOON, author="test"))


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PurePosixPath("/a b/¿c?#.db"), "file:///a%20b/%C2%BFc%3F%23.db"),
        (PureWindowsPath(r"C:\Users\a.db"), "file:///C:/Users/a.db"),
        (PureWindowsPath(r"\\server\share\a.db"), "file:////server/share/a.db"),
    ],
)
def test_a_path_becomes_an_address_with_no_host(path, uri):
    assert database.file_uri(path) == uri


def test_a_newer_database_is_refused_untouched(db):
    db.run("PRAGMA user_version = 999")
    db.close()
    before = db.path.read_bytes()
    assert trouble(lambda: Database(db.path, create=True)) == "newer"
    assert db.path.read_bytes() == before


def test_other_files_are_refused(tmp_path):
    (tmp_path / "text").write_text("not a database, though long enough to have a header" * 9)
    with closing(sqlite3.connect(tmp_path / "other")) as other:
        other.execute("CREATE TABLE theirs (x)")
    found = [trouble(lambda name=name: Database(tmp_path / name)) for name in ("none", "text", "other")]
    assert found == ["missing", "damaged", "foreign"]


def test_a_restored_database_cut_off_in_its_first_write_still_opens(db, tmp_path):
    backups.back_up(db.path, copy := tmp_path / "copy.db")
    with closing(sqlite3.connect(copy)) as writer:
        writer.execute("PRAGMA cache_size = 1")  # so that the unfinished write reaches the file
        writer.execute("UPDATE stations SET name = zeroblob(1000000)")
        for suffix in ("", "-journal"):
            shutil.copy(f"{copy}{suffix}", tmp_path / f"cut.db{suffix}")
    with closing(Database(tmp_path / "cut.db")) as reopened:
        assert network.stations(reopened) == [StationRecord("007", 10)]


def test_a_migration_runs_once_and_a_failing_one_changes_nothing(db, monkeypatch):
    scripts = [*database.migrations(), "ALTER TABLE stations ADD COLUMN extra;"]
    monkeypatch.setattr(database, "migrations", lambda: scripts)
    for _ in range(2):
        Database(db.path).close()
    scripts.append("DELETE FROM stations; NONSENSE;")
    with pytest.raises(sqlite3.OperationalError):
        Database(db.path)
    assert db.rows("SELECT id, extra FROM stations") == [("007", None)]
    assert database.format_version(db.path) == len(scripts) - 1


def test_a_failing_step_spares_the_rest_of_its_transaction(db):
    def failing_step():
        with db.transaction():
            journal.add(db, Counted("007", 2, at=NOON, told_at=NOON, author="test"))
            raise KeyError

    with db.transaction():
        journal.add(db, Counted("007", 1, at=NOON, told_at=NOON, author="test"))
        with pytest.raises(KeyError):
            failing_step()
    assert [report.units for report in journal.every(db, Counted)] == [1]


def test_a_full_disk_stores_nothing_and_recovers(db):
    def store():
        with db.transaction():
            journal.add(db, Counted("007", 1, at=NOON, told_at=NOON, author="test"))
            with db.transaction():
                journal.add(db, Counted("007", 2, at=NOON, told_at=NOON, author="x" * 100_000))

    db.run(f"PRAGMA max_page_count = {db.value('PRAGMA page_count')}")
    assert trouble(store) == "full"
    assert journal.every(db, Counted) == []
    db.run("PRAGMA max_page_count = 10000")
    store()
    assert len(journal.every(db, Counted)) == 2


def test_a_backup_taken_during_a_write_holds_what_was_committed(db, tmp_path):
    journal.add(db, Counted("007", 1, at=NOON, told_at=NOON, author="test"))
    with db.transaction():
        journal.add(db, Counted("007", 2, at=NOON, told_at=NOON, author="test"))
        backups.back_up(db.path, tmp_path / "copy.db")
    with closing(Database(tmp_path / "copy.db")) as copy:
        assert [report.units for report in journal.every(copy, Counted)] == [1]


def test_a_backup_damaged_inside_is_not_restored(db, tmp_path):
    backups.back_up(db.path, copy := tmp_path / "copy.db")
    content = copy.read_bytes()
    copy.write_bytes(content[:-8192] + b"\xff" * 8192)
    assert trouble(lambda: backups.restore(copy, db.path, tmp_path / "kept.db")) == "damaged"
    assert not (tmp_path / "kept.db").exists()


def test_an_old_database_opened_by_several_at_once_is_migrated_once(db, tmp_path, monkeypatch):
    backups.back_up(db.path, old := tmp_path / "old.db")
    scripts = [*database.migrations(), "CREATE TABLE once (x); -- a;b\nINSERT INTO once VALUES ('c;d')"]
    all_have_looked, look = threading.Barrier(4), database.format_version

    def look_together(path):
        version = look(path)
        all_have_looked.wait(60)
        return version

    def read(_):
        with closing(Database(old)) as opened:
            return opened.rows("SELECT x FROM once")

    monkeypatch.setattr(database, "migrations", lambda: scripts)
    monkeypatch.setattr(database, "format_version", look_together)
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(read, range(4))) == [[("c;d",)]] * 4


def test_a_sqlite_that_is_too_old_is_named(db, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    assert trouble(lambda: Database(db.path)) == "old_sqlite"


def test_the_log_is_folded_in_only_while_nobody_can_write(db, monkeypatch):
    connect, writer_met = sqlite3.connect, []

    def try_to_write(statement):
        with closing(connect(db.path, timeout=0)) as rival:
            try:
                rival.execute("BEGIN IMMEDIATE")
                writer_met.append((statement, "no lock"))
            except sqlite3.OperationalError as error:
                writer_met.append((statement, str(error)))

    def traced(path):
        connection = connect(path)
        connection.set_trace_callback(try_to_write)
        return connection

    monkeypatch.setattr(sqlite3, "connect", traced)
    db.run("CREATE TABLE ballast (x)")
    for _ in range(12):
        with db.transaction():
            db.run("INSERT INTO ballast VALUES (zeroblob(1000000))")

    assert db.value("PRAGMA wal_autocheckpoint") == 0
    assert set(writer_met) == {("PRAGMA wal_checkpoint(PASSIVE)", "database is locked")}
    assert db.path.with_name("reparto.db-wal").stat().st_size < 1.5 * database.LOG_BYTES


def station_ids(path):
    with closing(Database(path)) as opened:
        return [station.id for station in network.stations(opened)]


def test_what_an_open_connection_saves_after_a_restore_is_kept(db, tmp_path):
    backups.back_up(db.path, copy := tmp_path / "copy.db")
    network.put_station(db, StationRecord("before", 10))

    backups.restore(copy, db.path, kept := tmp_path / "kept.db")
    network.put_station(db, StationRecord("after", 10))

    assert (station_ids(db.path), station_ids(kept)) == (["007", "after"], ["007", "before"])


@pytest.mark.parametrize("sound_bytes", [0, 24, 44, 100, 8192])
def test_a_damaged_database_is_replaced_and_kept_as_it_was(db, tmp_path, sound_bytes):
    backups.back_up(db.path, copy := tmp_path / "copy.db")
    db.close()
    wreck = db.path.read_bytes()[:sound_bytes].ljust(db.path.stat().st_size, b"x")
    db.path.write_bytes(wreck)

    backups.restore(copy, db.path, kept := tmp_path / "kept.db")

    assert (station_ids(db.path), backups.is_sound(db.path), kept.read_bytes()) == (["007"], True, wreck)
