"""What staff say that is no report, and the dispatcher's words to them."""

import pytest

from tests.bot.town import MONDAY, TUESDAY


@pytest.mark.parametrize(
    "text", ["no hay agua en el local", "tengo cola de 60", "San Germán tiene 157 balitas", "hay 2 heridos"]
)
def test_what_the_bot_cannot_act_on_reaches_the_dispatcher_as_it_was(morning, text):
    assert "passed your message on" in morning.say(morning.clerk(), text)
    assert f"Clerk 1 · La Ceiba (1)\n“{text}”" in morning.heard(morning.boss)
    assert morning.counts() == []


def test_a_count_with_news_is_both_stored_and_passed_on(morning):
    morning.say(morning.clerk(), "se acabo el gas desde ayer y hay tremenda cola")
    assert "tremenda cola" in morning.heard(morning.boss)
    assert morning.counts() == [("1", 0)]


@pytest.mark.parametrize("fields", [{"voice": {"file_id": "v"}}, {"photo": [{}], "caption": "mira la goma"}])
def test_a_photo_or_a_voice_note_is_copied_and_a_reply_goes_back(morning, fields):
    sent = morning.driver().send(**fields)
    morning.hush()
    heading, copy = morning.boss.messages[-2:]
    assert "Driver of truck A" in heading.text
    assert (copy.from_chat_id, copy.message_id) == (morning.driver().id, sent["message_id"])
    morning.boss.reply(copy, "voy para allá")
    assert "Dispatcher, dispatcher:\nvoy para allá" in morning.heard(morning.driver())
    assert "Sent to Driver A" in morning.heard(morning.boss)


def test_courtesies_strangers_and_pins_reach_nobody(morning):
    for text in ("gracias", "Buenos días", "👍"):
        assert morning.say(morning.clerk(), text)
    morning.say(morning.stage.phone("Stranger"), "hay un incendio")
    assert morning.say(morning.clerk(), pinned_message={"message_id": 1}) == ""
    assert morning.heard(morning.boss) == ""


def test_a_flood_is_bundled_but_an_emergency_is_not_held_up(morning):
    before = len(morning.boss.messages)
    for letter in "abcdefg":
        morning.say(morning.clerk(), f"queja {letter}")
    assert len(morning.boss.messages) == before + 3
    morning.go(TUESDAY, "07:13")
    assert morning.boss.messages[-1].text.count("queja") == 4
    morning.say(morning.clerk(), "hay un salidero de gas!!! urgente")
    assert morning.boss.messages[-1].text.startswith("🚨")


def test_a_command_in_a_remark_cannot_be_tapped(morning):
    morning.say(morning.clerk(), "dile que mande /send")
    assert "/send" not in morning.heard(morning.boss)


def test_when_the_truck_comes_is_answered(town):
    assert "will be made on Mon 1 Jun at 18:00" in town.say(town.clerk(), "¿cuándo viene el camión?")
    town.go(MONDAY, "18:00")
    boss = town.boss
    for text in ("a qué hora llega el gas", "el camión no ha llegado"):
        assert "120 cylinders about 07:14" in town.say(town.clerk(), text)
    assert town.heard(boss) == ""


def test_a_delay_moves_the_times_and_only_a_long_one_is_told_to_stations(morning):
    morning.say(morning.driver(), "voy con 10 minutos de atraso")
    assert morning.heard(morning.clerk("3")) == ""
    morning.say(morning.driver(), "voy con una hora de atraso")
    assert "now expected about 08:32" in morning.heard(morning.clerk("3"))
    assert "una hora de atraso" in morning.heard(morning.boss)
    assert "about 08:14" in morning.say(morning.clerk(), "¿cuándo viene?")
    assert morning.heard(morning.clerk("2")) == ""


@pytest.mark.parametrize(
    ("whom", "hearers"),
    [
        ("todos", "A B 1 3"),
        ("drivers", "A B"),
        ("puntos", "1 3"),
        ("camion b", "B"),
        ("station Calle 23", "3"),
    ],
)
def test_say_reaches_a_group_or_one_post(morning, whom, hearers):
    morning.say(morning.boss, f"/avisar {whom} mañana se sale\na las 8")
    phones = {post: morning.driver(post) if post.isalpha() else morning.clerk(post) for post in "AB13"}
    assert [
        post for post, phone in phones.items() if "se sale\na las 8" in morning.heard(phone)
    ] == hearers.split()
    assert "a las 8" in morning.say(morning.boss, "/changes")


def test_say_reports_who_could_not_be_reached(town):
    town.telegram.blocked.add(town.driver("B").id)
    town.driver("A")
    answer = town.say(town.boss, "/say drivers hello")
    assert "Nobody could be reached at: Driver of truck C." in answer
    assert "could not be delivered to Driver B" in answer


def test_say_with_no_audience_sends_nothing(morning):
    assert "Say to whom" in morning.say(morning.boss, "/avisar mañana se sale a las 8")
    assert morning.heard(morning.driver()) == ""


def test_a_command_that_acts_at_once_is_never_a_guess(morning):
    assert "/send" not in morning.say(morning.boss, "/sent")


def test_a_dispatchers_ordinary_words_match_no_station(morning):
    morning.change("4", name="Mariana de la Torre")
    assert "did not understand" in morning.say(morning.boss, "mañana tengo 5 camiones nada más")


def test_the_mornings_status_begins_with_the_trucks(morning):
    status = morning.say(morning.boss, "/status")
    assert status.startswith("🚚")
    assert "Silent" not in status
