import pytest

from bot.depot import settings
from bot.depot.settings import Settings
from bot.language import Refusal


def spanish_refusal(attempt, *arguments):
    with pytest.raises(Refusal) as refused:
        attempt(*arguments)
    return refused.value.text.render("es")


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("política", "Previsión", "look-ahead"),
        ("metodo", "cascada", "cascade"),
        ("idioma", "español", "es"),
        ("language", "English", "en"),
        ("aprobación", "sí", True),
        ("informe", "no", False),
        ("weekly-report", "off", False),
        ("días_venta", "lun-mié", (0, 1, 2)),
        ("combustible", "0", 0),
        ("combustible", "ninguno", None),
    ],
)
def test_names_and_values_are_taken_in_either_language(name, typed, value):
    key = settings.key_named(name)
    assert getattr(settings.changed(Settings(), key, typed), key) == value


@pytest.mark.parametrize("key", settings.KEYS)
def test_a_spanish_refusal_names_the_setting_in_spanish_and_its_example_is_taken(key):
    refusal = spanish_refusal(settings.changed, Settings(), key, "¿?")
    assert f"no vale para {settings.KEYS[key].spanish}:" in refusal
    example = refusal.rpartition("Por ejemplo: ")[2]
    assert settings.changed(Settings(), key, example) == settings.changed(
        Settings(), key, settings.KEYS[key].example
    )
    assert example not in ("mon-sat", "on", "off", "search", "top-up")


def test_the_names_offered_after_a_wrong_one_are_in_the_readers_language():
    assert spanish_refusal(settings.key_named, "cutof").endswith("Pruebe con: corte.")
    assert "corte, salida, zona" in spanish_refusal(settings.key_named, "xyz")
