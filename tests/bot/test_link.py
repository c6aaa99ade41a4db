import itertools
import sqlite3
import threading
import time
from contextlib import closing
from datetime import timedelta

import pytest

import bot.proxies
from bot import mail
from bot.chat import router
from bot.demo.telegram import ApiError, Dropped, Intercepted
from bot.language import lines
from bot.link import api, http
from bot.mail import Letter
from bot.service import reader, worker
from bot.service.reader import Floodgate
from storage import database, inbox, outbox, people
from storage.outbox import ApiCall, Priority
from tests.bot.town import MONDAY, TUESDAY, at


def failing(times, error, method="sendMessage"):
    """A fault for the first calls of one method. `calls` holds when each was made."""

    def fault(called, _arguments):
        if called == method:
            fault.calls.append(time.monotonic())
            if len(fault.calls) <= times:
                raise error

    fault.calls = []
    return fault


def test_it_starts_with_the_network_down_and_keeps_trying(idle):
    idle.telegram.before = fault = failing(3, Dropped(), "getMe")
    with idle.stage.bot_running():
        assert "5 cylinders" in idle.say(idle.clerk(), "5")
    assert len(fault.calls) > 3


@pytest.mark.parametrize("method", ["sendMessage", "getUpdates"])
@pytest.mark.parametrize("error", [ApiError(502, "Bad Gateway"), ApiError(404, "Not Found"), Dropped()])
def test_a_passing_failure_is_retried(town, method, error):
    clerk = town.clerk()
    town.telegram.before = failing(3, error, method)
    assert town.say(clerk, "5").count("5 cylinders") == 1


PAGES = [
    Intercepted(200),
    Intercepted(400),
    Intercepted(401),
    Intercepted(403),
    Intercepted(404),
    Intercepted(403, b'{"description": "Forbidden"}'),
    Intercepted(503, b'"busy"'),
]


def test_no_answer_but_telegrams_own_is_final_or_sets_the_clock(idle):
    pages = {method: iter(PAGES) for method in ("getMe", "getUpdates")}

    def proxy(method, _arguments):
        if page := next(pages.get(method, iter(())), None):
            raise page

    idle.telegram.before = proxy
    with idle.stage.bot_running():
        boss, driver = idle.boss, idle.driver("A")
        pages["sendMessage"] = iter(PAGES * 2)
        idle.go(MONDAY, "18:00")
        assert "TRIP 1" in idle.heard(driver)
        assert not set("📵🕒") & set(idle.heard(boss))
    assert not any(people.person(idle.db, phone.id).blocked for phone in (boss, driver))


def test_a_slow_upload_is_waited_for_and_arrives_once(town, monkeypatch):
    boss = town.boss
    monkeypatch.setattr(api, "PATIENCE_SECONDS", 0.5)
    town.telegram.after = lambda method, _arguments: method == "sendDocument" and time.sleep(1)
    town.say(boss, "/send")
    assert sum(bool(message.document) for message in boss.messages) == 1


@pytest.mark.parametrize(
    ("page", "cause"), [(Intercepted(502), "HTTP 502"), (Intercepted(200), "bytes came")]
)
def test_a_download_that_keeps_failing_is_in_the_log_as_the_user_is_told(
    town, caplog, monkeypatch, page, cause
):
    boss = town.boss
    monkeypatch.setattr(worker, "MOST_STARTS", 2)
    town.telegram.before = failing(10**6, page, "download")
    boss.attach("trucks.csv", b"truck,capacity\nT1,100\n")
    assert "in the bot's log" in town.heard(boss)
    assert cause in caplog.text


@pytest.mark.parametrize(
    ("proxies", "url", "chosen"),
    [
        ({"https": "socks4://127.0.0.1:1080"}, http.TELEGRAM, "socks5://127.0.0.1:1080"),
        ({"all": "127.0.0.1:3128"}, http.TELEGRAM, "http://127.0.0.1:3128"),
        ({"http": "http://127.0.0.1:3128"}, http.TELEGRAM, None),
        ({"http": "http://127.0.0.1:3128"}, "http://localhost:8081", None),
    ],
)
def test_the_systems_proxy_is_put_in_a_form_that_httpx_takes(monkeypatch, proxies, url, chosen):
    monkeypatch.setattr(bot.proxies, "getproxies", lambda: proxies)
    monkeypatch.setattr(bot.proxies, "proxy_bypass", lambda _host: False)
    assert bot.proxies.proxy_for(url) == chosen


def test_429_is_waited_out(town):
    clerk = town.clerk()
    town.telegram.before = fault = failing(1, ApiError(429, "Too Many Requests", retry_after=30))
    assert "5 cylinders" in town.say(clerk, "5")
    assert fault.calls[1] - fault.calls[0] >= 30 / town.stage.pace.speed


def test_a_batch_whose_confirmation_is_lost_is_stored_once(town):
    clerk = town.clerk()
    town.say(clerk, "5")
    town.telegram.queue.append(town.db.value("SELECT payload FROM inbox ORDER BY id DESC"))
    town.telegram.hang_up()
    assert town.heard(clerk) == ""
    assert town.counts() == [("1", 5)]


def test_update_ids_that_start_again_lower_are_still_read(idle):
    with idle.stage.bot_running():
        idle.say(idle.clerk(), "6")
    idle.telegram.update_ids = itertools.count(1)
    with idle.stage.bot_running():
        idle.say(idle.clerk(), "5")
    assert idle.counts() == [("1", 6), ("1", 5)]


def test_a_webhook_is_removed(idle):
    idle.telegram.webhook = True
    with idle.stage.bot_running():
        assert "5 cylinders" in idle.say(idle.clerk(), "5")


def test_an_update_that_cannot_be_parsed_blocks_nothing(town):
    clerk = town.clerk()
    town.telegram.push(message={"date": "never"})
    town.telegram.push(something_new=[1])
    assert "5 cylinders" in town.say(clerk, "5", entities=[{"type": "unheard of"}])


def test_a_handler_that_raises_leaves_nothing_half_done_and_owns_up(town, monkeypatch):
    clerk, handle = town.clerk(), router.handle

    def flaky(depot, payload, received_at):
        handle(depot, payload, received_at)
        assert payload["message"]["text"] != "13"

    monkeypatch.setattr(router, "handle", flaky)
    clerk.send("13")
    clerk.send("12")
    answers = town.heard(clerk)
    assert "was not stored" in answers
    assert "13" not in answers
    assert town.counts() == [("1", 12)]


def test_a_slow_chat_holds_up_no_other(town):
    slow, quick, release = town.clerk("1"), town.clerk("2"), threading.Event()
    town.telegram.before = lambda _method, arguments: (
        arguments.get("chat_id") == str(slow.id) and release.wait(60)
    )
    slow.send("5")
    quick.send("6")
    town.stage.wait_for(quick.unread)
    assert slow.unread() == []
    release.set()
    assert "5 cylinders" in town.heard(slow)


def test_the_dispatcher_hears_of_a_driver_who_blocked_the_bot(town):
    boss, blocked, other = town.boss, town.driver("A"), town.driver("B")
    town.telegram.blocked.add(blocked.id)
    town.go(MONDAY, "18:00")
    assert "route of truck A could not be delivered to Driver A" in town.heard(boss)
    assert "TRIP 1" in town.heard(other)
    town.telegram.blocked.clear()
    assert "TRIP 1" in town.say(blocked, "/route")
    assert not people.person(town.db, blocked.id).blocked


def queue(town, phone, method, tag, **arguments):
    call = ApiCall(phone.id, str(phone.id), method, arguments, Priority.WORK, town.depot.now, tag=tag)
    outbox.add(town.db, call)


def test_copies_and_forwards_are_paced_and_each_can_be_traced_to_its_tag(town):
    boss, driver = town.boss, town.driver()
    for number, method in enumerate(("copyMessage", "forwardMessage")):
        queue(town, boss, method, method, from_chat_id=driver.id, message_id=number)
    town.stage.settle()
    assert [
        (sent.from_chat_id, sent.message_id, outbox.tag_of(town.db, boss.id, sent.id))
        for sent in boss.unread()
    ] == [(driver.id, 0, "copyMessage"), (driver.id, 1, "forwardMessage")]
    assert outbox.tag_of(town.db, driver.id, boss.messages[-1].id) is None


@pytest.mark.parametrize("tag", ["said", None])
def test_the_dispatcher_hears_of_a_lost_message_only_if_it_has_a_tag(town, tag):
    boss, clerk = town.boss, town.clerk()
    town.telegram.blocked.add(clerk.id)
    queue(town, clerk, "sendMessage", tag, text="hello")
    assert ("could not be delivered to Clerk 1" in town.heard(boss)) == bool(tag)


def test_routes_go_ahead_of_courtesies_and_stale_reminders_not_at_all(idle):
    for letter in (
        Letter(lines("notice"), priority=Priority.NOTICE),
        Letter(lines("reminder"), priority=Priority.NOTICE, expires_at=idle.stage.now),
        Letter(lines("reply")),
        Letter(lines("route"), priority=Priority.WORK),
    ):
        mail.send(idle.depot, 7, "en", letter)
    with idle.stage.bot_running():
        idle.stage.settle()
    assert [message.text for message in idle.telegram.sent] == ["route", "reply", "notice"]


def test_a_file_that_will_not_go_lets_the_text_behind_it_pass(town, caplog):
    boss = town.boss
    town.telegram.before = fault = failing(10**6, Dropped(), "sendDocument")
    boss.send("/send")
    town.stage.wait_for(lambda: fault.calls)
    boss.send("/use 4")
    town.stage.wait_for(lambda: "100 a day" in boss.messages[-1].text)
    town.telegram.before = failing(0, None)
    assert "Plan for" in town.heard(boss).splitlines()[-1]
    assert f"sendDocument to chat {boss.id} failed" in caplog.text


def test_no_plan_is_made_while_reports_may_be_waiting_at_telegram(town):
    clerk = town.clerk()
    town.telegram.before = fault = failing(10**6, Dropped(), "getUpdates")
    town.telegram.hang_up()
    town.stage.wait_for(lambda: fault.calls)
    clerk.send("33")
    town.stage.now = at(MONDAY, "18:00")
    town.stage.wait_for(lambda: len(fault.calls) > 5)
    assert town.stops() == {}
    town.telegram.before = failing(0, None)
    town.stage.settle()
    assert town.planned_stock()["1"] == 33


def test_a_locked_database_acknowledges_nothing_until_it_is_stored(idle, monkeypatch, caplog):
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.01)
    with idle.stage.bot_running(), closing(sqlite3.connect(idle.db.path)) as other:
        clerk = idle.clerk()
        other.execute("BEGIN IMMEDIATE")
        clerk.send("5")
        idle.stage.wait_for(lambda: caplog.text.count("(locked)") > 2)
        assert (len(idle.telegram.queue), clerk.unread()) == (1, [])
        other.rollback()
        assert "5 cylinders" in idle.heard(clerk)


def test_a_flood_is_slowed_without_delaying_others_or_losing_anything(idle, monkeypatch):
    monkeypatch.setattr(reader, "FLOOD_BURST", 10)
    monkeypatch.setattr(reader, "FLOOD_PER_SECOND", 1e-6)
    with idle.stage.bot_running():
        flooder, honest = idle.clerk("1"), idle.clerk("2")
        for stock in range(150):
            flooder.send(str(150 - stock))
        honest.send("6")
        idle.stage.now = at(MONDAY, "18:00")
        idle.stage.wait_for(idle.stops)
    assert idle.planned_stock()["2"] == 6
    assert len(idle.counts()) + len(inbox.waiting(idle.db, (), 1000)) == 151
    assert len(idle.counts()) < 15


def test_the_floodgate_opens_again():
    gate = Floodgate(per_second=5)
    for _ in range(310):
        gate.count(1, now=0)
    assert gate.shut(now=1) == [1]
    assert gate.shut(now=3) == []


def test_old_traffic_is_pruned_and_backups_rotate(town):
    town.say(town.clerk(), "5")
    town.set(working_days="sun", reminders="none")
    home = town.stage.home
    for ahead in range(16):
        town.go(TUESDAY + timedelta(ahead), "00:30")
        town.stage.wait_for(home.daily_backup(town.depot.today).exists)
    assert len(list(home.backups.glob("daily-*.db"))) == 14
    assert town.db.value("SELECT count(*) FROM inbox") == 0
    assert town.db.value("SELECT count(*) FROM outbox WHERE queued_at < ?", at(TUESDAY, "00:00")) == 0
    assert town.counts() == [("1", 5)]


def test_a_failed_backup_is_told_to_the_dispatcher(town):
    boss, home = town.boss, town.stage.home
    home.daily_backup(TUESDAY).with_suffix(".db.partial").mkdir(parents=True)
    town.go(TUESDAY, "00:30")
    town.stage.wait_for(lambda: any("backup failed" in message.text for message in boss.messages))
    assert not home.daily_backup(TUESDAY).exists()
