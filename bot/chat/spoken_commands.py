"""Commands that are said as a sentence, or without their slash, which is hard to find on a small keyboard.

Each wording must be the whole message, so that none can be chatter.
"""

import re

from bot.parsing.words import fold

_A_TRUCK = r"(?:el |al |del |the )?(?:camion |carro |truck )?"
_FROM, _TO = rf"{_A_TRUCK}(?P<truck>\w+)", rf"{_A_TRUCK}(?P<taker>\w+)"
_TAKES = r"(?:hace|haga|coge|coja|toma|tome|termina|termine|sigue|siga)"
_NAME = r"(?P<name>\w+(?: \w+)?)"
_THE_TRUCK = r"(?:el camion|el carro|truck) (?P<truck>\w+)"

# The wording, and the command that it stands for.
_WORDINGS = [
    (re.compile(wording), command)
    for wording, command in (
        (r"status|estado", "status"),
        (r"route|ruta", "route"),
        (r"undo|deshacer", "undo"),
        (
            rf"(?:que )?{_TO} {_TAKES} (?:la ruta|lo que queda|el resto|la carga) {_FROM}",
            "swap {truck} {taker}",
        ),
        (
            rf"(?:que )?{_TO} (?:releva|releve|sustituye|sustituya|takes over(?: from)?) {_FROM}",
            "swap {truck} {taker}",
        ),
        (
            rf"(?:pasa|pasale|dale|give) (?:la ruta|the route of) {_FROM} (?:to )?{_TO}",
            "swap {truck} {taker}",
        ),
        (rf"(?:cambia|cambiar|swap) {_FROM} (?:por|for) {_TO}", "swap {truck} {taker}"),
        (rf"(?:pon a|put) {_NAME} (?:en|on) {_THE_TRUCK}", "truck {truck} driver {name}"),
        (rf"{_NAME} (?:maneja|va en|pasa para|drives) {_THE_TRUCK}", "truck {truck} driver {name}"),
        (
            r"(?:dame )?(?:la |el |the )?(?:nota|boletin|bulletin)(?: (?:de|del|para|for) (?P<day>\w+))?",
            "bulletin {day}",
        ),
        (
            r"(?:le pase|i handed|handed) (?P<units>\d+) (?:al camion|to truck) (?P<taker>\w+)",
            "handed {taker} {units}",
        ),
    )
]


def command_said(text: str) -> tuple[str, str] | None:
    """The name and the arguments of the command that the text stands for."""
    said = fold(text[:100]).strip(" .!¡")
    for wording, command in _WORDINGS:
        if found := wording.fullmatch(said):
            name, _space, arguments = command.format_map(found.groupdict(default="")).partition(" ")
            return name, arguments
    return None
