import pytest

from bot.cli.problem_files import read_problem
from bot.language import Refusal
from storage.sheets import Told

BAD_JSON = {
    "unas dentro de otras": lambda: '{"stations":' + "[" * 100_000 + "]" * 100_000 + "}",
    "grupo de campos entre llaves": lambda: '{"trucks": [], "stations": [[[]]]}',
    "línea 2, columna 1": lambda: '{"stations": [\n}',
    "demasiadas cifras": lambda: '{"cover_days":' + "9" * 5000 + "}",
    "El límite es de 25000": lambda: '{"stations": [' + '{"daily_use": 2},' * 25_001 + "never parsed",
    "el límite es de 300000": lambda: '{"stations": [' + "[]," * 300_000 + "never parsed",
}


@pytest.mark.parametrize("words", BAD_JSON)
def test_bad_json_is_refused_in_the_users_words(tmp_path, words):
    (path := tmp_path / "problem.json").write_text(BAD_JSON[words]())
    with pytest.raises(Refusal) as refused:
        read_problem([path], None, Told())
    assert words in refused.value.text.render("es")
