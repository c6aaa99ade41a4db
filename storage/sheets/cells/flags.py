"""Cells that say yes or no."""

from storage.sheets.findings import BadCell
from storage.sheets.grid import Cell, folded, written

_YES, _NO = "si|s|yes|y|true|verdadero|1|x|✓", "no|n|false|falso|0"
_WORKING = "activo|activa|abierto|abierta|en servicio|disponible|active|open"
_STOPPED = "inactivo|inactiva|cerrado|cerrada|fuera de servicio|roto|taller|en taller|inactive|closed"


def has_priority(cell: Cell) -> bool:
    return _flag(cell, f"{_YES}|alta|high|prioritario|priorizado", f"{_NO}|normal|media|baja|low")


def is_active(cell: Cell, *, asks_if_closed: bool = False) -> bool:
    """Under “Cerrado”, a yes means the opposite; “cerrado” means the same under any header."""
    yes, no = (_NO, _YES) if asks_if_closed else (_YES, _NO)
    return _flag(cell, f"{yes}|{_WORKING}", f"{no}|{_STOPPED}")


def _flag(cell: Cell, yes: str, no: str) -> bool:
    text = folded(written(cell))
    if text not in f"{yes}|{no}".split("|"):
        raise BadCell("not_understood")
    return text in yes.split("|")
