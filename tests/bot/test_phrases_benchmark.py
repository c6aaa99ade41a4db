"""The command that scores phrases tells right from wrong, and keeps its trials apart."""

from benchmarks import phrases
from bot.demo.stage import staged

ROWS = [
    ("clerk", "EV", "/stock 12", "count=12 emp=5?"),
    ("clerk", "EV", "24/41", "count=24 emp=41"),
    ("clerk", "EV", "24/41", "count=41 emp=24"),
    ("clerk", "RQ", "sí", "recv=99"),
    ("driver", "M1", "/hecho {2} || /vacios 70", "d2=80 e2=70"),
    ("clerk", "AM", "gracias", "none"),
    ("clerk", "AM", "/stock 40", "none"),
]


def test_each_verdict_is_counted(tmp_path, capsys):
    rows = [dict(zip(("role", "context", "text", "expected"), row, strict=True)) for row in ROWS]
    with staged(tmp_path, phrases.at(phrases.MONDAY, 8, 0), speed=100) as stage:
        phrases.score(stage, rows, "4", show=False)
    printed = capsys.readouterr().out
    assert "| clerks | 4 | 1 (25.0%) | 2 (50.0%) | 1 (25.0%) |" in printed
    assert "| drivers | 1 | 1 (100.0%) | 1 (100.0%) | 0 (0.0%) |" in printed
    assert "2 messages, 1 (50.0%) stored, 0 (0.0%) questioned" in printed
