"""`demo`."""

import io
import sys


def test_the_demo_plays_the_papers_day_and_writes_its_pdf(reparto, tmp_path):
    ran = reparto("demo --out day --language es")
    for told in (
        "4260 cilindros · 39 puntos",
        "VIAJE 1",
        "recibió",
        "fuera de servicio",
        "revisión 2",
        "Cierre del",
    ):
        assert told in ran.out
    assert (tmp_path / "day" / "plan.pdf").stat().st_size < 300_000
    assert not (tmp_path / "home").exists()


def test_the_interactive_demo_lets_one_person_play_each_part(reparto, monkeypatch):
    monkeypatch.setattr("bot.demo.cast.SEARCH_SECONDS", "0")
    monkeypatch.setattr(sys, "stdin", io.StringIO("5 or 6\n#2\n\n/status\n\n\n/done 1\n"))
    out = reparto("demo --interactive").out
    for told in (": 6 cylinders", "Reported: 1 of 70", "✅ Stop 1", "End of"):
        assert told in out
