import pytest

from bot.chat.spoken_commands import command_said


@pytest.mark.parametrize(
    ("command", "texts"),
    [
        (("swap", "3 7"), "Que el 7 haga la ruta del 3|el camión 7 releva al 3|pásale la ruta del 3 al 7"),
        (("swap", "3 7"), "cambia el 3 por el 7.|truck 7 takes over truck 3"),
        (("truck", "3 driver yoel"), "pon a Yoel en el camión 3|Yoel maneja el camión 3|put Yoel on truck 3"),
        (("bulletin", "manana"), "dame la nota de mañana|boletín para mañana"),
        (("handed", "7 80"), "le pasé 80 al camión 7"),
        (("status", ""), "Estado!"),
        (None, "el 7 releva al 3 si se rompe|toma nota|¿quién maneja el camión 3?|el estado del camino"),
    ],
)
def test_only_a_whole_wording_is_a_command(command, texts):
    found = {text: command_said(text) for text in texts.split("|")}
    assert found == dict.fromkeys(found, command)


def test_a_dispatchers_sentence_does_what_its_command_does_and_a_clerks_is_passed_on(morning):
    assert morning.say(morning.boss, "la nota de hoy") == morning.say(morning.boss, "/bulletin today")
    assert "passed your message on" in morning.say(morning.clerk(), "cambia el A por el B")
