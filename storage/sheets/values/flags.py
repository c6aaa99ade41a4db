"""Cells that say yes or no."""

import re

from storage.sheets.findings import BadCell
from storage.sheets.grid import Cell, folded, written

_YES, _NO = "si|s|yes|y|true|verdadero|1|x|✓", "no|n|false|falso|0"
_WORKING = (
    "activo|activa|abierto|abierta|en servicio|disponible|active|open|"
    "bueno|buena|bien|regular|operativo|operativa|funcionando|trabajando"
)
_STOPPED = (
    "inactivo|inactiva|cerrado|cerrada|fuera de servicio|roto|rota|taller|en taller|en el taller|inactive|"
    "closed|averiado|averiada|en reparacion|parado|paralizado|de baja|broken|out of service"
)
_WITH_REASON = re.compile(rf"({_STOPPED})[ ,]+(\(|(por|en|hasta|temporal\w*|for|due to|until)\b).*")
_PART_TIME = re.compile(
    r"\b(manana|tarde|noche|mediodia|almuerzo|lunes|martes|miercoles|jueves|viernes|sabado|domingo|"
    r"fin(es)? de semana|feriado|morning|afternoon|lunch|weekend|"
    r"(mon|tues|wednes|thurs|fri|satur|sun)day)s?\b|"
    r"\blas? \d|\d(:\d| ?[ap]m| ?(-|a) ?\d)"
)


def has_priority(cell: Cell) -> bool:
    """Whether a cell gives priority, by a yes or a no, or by “alta” or “normal”."""
    return _flag(cell, f"{_YES}|alta|high|prioritario|priorizado", f"{_NO}|normal|media|baja|low")


def is_active(cell: Cell, *, asks_if_closed: bool = False) -> bool:
    """Whether a cell says open or in service.

    Under “Cerrado”, a yes means the opposite; “cerrado” means the same under any header.
    """
    text = folded(written(cell))
    if _WITH_REASON.fullmatch(text) and not _PART_TIME.search(text):  # “cerrado por la tarde” still sells
        return False
    yes, no = (_NO, _YES) if asks_if_closed else (_YES, _NO)
    return _flag(cell, f"{yes}|{_WORKING}", f"{no}|{_STOPPED}")


def _flag(cell: Cell, yes: str, no: str) -> bool:
    text = folded(written(cell))
    if text not in f"{yes}|{no}".split("|"):
        raise BadCell("not_understood")
    return text in yes.split("|")
