"""Imports, exports and backups."""

import pytest
from openpyxl import load_workbook

from tests.bot.cli.samples import TRUCKS, exported


def test_an_import_is_all_or_nothing_and_repeating_it_changes_nothing(depot, tmp_path):
    before = [exported(depot, subject) for subject in ("stations", "trucks", "reports", "changes")]
    assert "Nothing changes" in depot("import stations.csv trucks.csv").out
    (tmp_path / "more.csv").write_text("id,daily_use\n9,5\n10,many\n9,6\n")
    (tmp_path / "trucks.csv").write_text(TRUCKS + "T2,50\n")
    ran = depot("import trucks.csv more.csv")
    assert (ran.status, "many" in ran.err, "duplicate" in ran.err) == (2, True, True)
    assert [exported(depot, subject) for subject in ("stations", "trucks", "reports", "changes")] == before


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_imports_again(depot, monkeypatch, tmp_path, form):
    stations = exported(depot, "stations")
    for subject in ("stations", "trucks"):
        depot(f"export {subject} --out {subject}-out.{form}")
    monkeypatch.setenv("REPARTO_HOME", str(tmp_path / "second"))
    depot("init")
    assert depot(f"import stations-out.{form} trucks-out.{form}").status == 0
    assert exported(depot, "stations") == stations
    assert [station["name"] for station in stations] == ["=1+1", "Sin sitio"]


def test_a_formula_is_exported_as_text(depot, tmp_path):
    depot("export stations --out out.xlsx")
    assert load_workbook(tmp_path / "out.xlsx").active["B2"].data_type == "s"


def test_an_imported_distance_table_is_used_until_it_is_forgotten(depot, tmp_path):
    (tmp_path / "km.csv").write_text("km,depot,007,8\ndepot,0,4,5\n007,4,0,1\n8,6,1,0\n")
    depot("import km.csv")
    depot("send")
    assert exported(depot, "plan")["problem"]["km"] == [[0, 4, 5], [4, 0, 1], [6, 1, 0]]
    depot("roads --forget-table")
    assert "for lack of a location" in depot("send").out


def test_the_template_imports(reparto):
    reparto("init --templates blank")
    assert "new stations" in reparto("import blank/reparto-plantilla.xlsx").out


def test_backup_and_restore_round_trip_and_the_replaced_database_is_kept(depot):
    before = exported(depot, "stations"), exported(depot, "reports")
    backup = depot("backup").out.strip()
    depot("set cover_days 9")
    kept = depot(f"restore {backup}").out.split()[-1]
    assert (exported(depot, "stations"), exported(depot, "reports")) == before
    assert depot("set cover_days").out.split()[1] == "3"
    depot(f"restore {kept}")
    assert depot("set cover_days").out.split()[1] == "9"


def test_a_damaged_database_can_be_restored_over(depot, tmp_path):
    depot("backup copy.db")
    (tmp_path / "home" / "reparto.db").write_bytes(b"ruined" * 1000)
    assert "reparto restore" in depot("set").err
    assert depot("restore copy.db").status == 0
    assert len(exported(depot, "stations")) == 2
