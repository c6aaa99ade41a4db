"""The senses that `lexicon.toml` gives to words, and the token that carries one through the reader."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum, auto

# Doubts add up. A fact with less than PLAIN is stored; one with FAR_FETCHED is not even worth a question.
PLAIN, UNSURE, FAR_FETCHED = 2.0, 3.0, 20.0


class Sense(StrEnum):
    FIGURE = auto()
    PLACE = auto()  # a station, or a stop on the route
    UNKNOWN = auto()

    # What was done with a figure
    HOLD = auto()  # quedan, existencia
    HAD = auto()  # quedaban
    WOKE = auto()  # amanecimos con
    BE = auto()  # son, conté: of whatever is being talked about
    TOTAL = auto()
    ARRIVE = auto()
    SELL = auto()
    LOSE = auto()
    LEND = auto()
    FILL = auto()  # at the plant
    TAKE = auto()  # away from a station
    LEAVE = auto()  # at a station
    LEAVING = auto()  # dejo: it may not be done yet
    LOAD = auto()
    SET_OUT = auto()  # salí con
    RETURN = auto()  # regresé con
    SPARE = auto()  # sobraron
    BURN = auto()  # gasté, recorrí
    DELAY = auto()
    GO = auto()  # voy para
    REACH = auto()  # llegué a, estoy en
    PLANNED = auto()  # tocaban, facturado
    WISH = auto()
    UNREAL = auto()  # any verb of what may or will happen
    DOES = auto()  # any verb that is no business of the books

    # What a figure counts
    FULL = auto()
    EMPTY = auto()
    GOODS = auto()  # cylinders, full unless it is said otherwise
    FAULTY = auto()
    THING = auto()  # anything else that is counted: people, pesos, days
    MATTER = auto()  # anything else that is talked of: the queue, the power
    QUEUE = auto()  # en la cola, esperando: of people, unless cylinders are named
    ELSEWHERE = auto()  # apartadas, en el otro punto
    ABOARD = auto()
    MINUTES = auto()
    HOURS = auto()
    KM = auto()
    LITRES = auto()

    # A figure that is a difference from what was planned
    SHORT = auto()
    OVER = auto()

    # When, and how surely
    NOW = auto()
    EARLIER = auto()  # today
    DAY = auto()  # a date, a weekday, yesterday
    FUTURE = auto()
    IF = auto()
    ASKING = auto()
    HEARSAY = auto()  # dice
    SAID = auto()  # dije
    HEDGE = auto()

    # Words that stand for a figure
    NONE = auto()  # ninguna
    OUT = auto()  # se acabó
    ALL = auto()  # completo
    DONE = auto()  # listo
    BEEN = auto()  # salí de
    SKIP = auto()  # no pude
    SHUT = auto()  # cerrado
    CANNOT = auto()  # no voy a llegar
    ROUTE_DONE = auto()

    # Words that keep the next figure from being a quantity
    NAMING = auto()  # calle, número
    STOP = auto()  # parada
    ORDINAL = auto()
    INSTEAD = auto()  # de los, en vez de

    # Talk
    YES = auto()
    OKAY = auto()
    NO = auto()
    NOT = auto()
    CORRECTION = auto()
    WAIT = auto()
    GREETING = auto()
    COURTESY = auto()
    HELP = auto()
    URGENT = auto()
    MISHAP = auto()  # válvula
    THEFT = auto()  # forzaron la reja
    ADDRESS = auto()  # mi amor, por favor
    CLITIC = auto()  # what may stand between "no" and its verb
    TRUCK = auto()  # or its crew
    PLAIN = auto()

    # What parts one phrase from the next
    COLON = auto()
    DASH = auto()
    COMMA = auto()
    AND = auto()
    OR = auto()
    BUT = auto()
    BECAUSE = auto()
    PERIOD = auto()
    LINE = auto()
    MESSAGE = auto()


def _senses(names: str) -> frozenset[Sense]:
    return frozenset(Sense(name) for name in names.split())


ACTS = _senses(
    "hold had woke be total arrive sell lose lend fill take leave leaving load set_out return spare burn "
    "delay go reach planned wish unreal does"
)
CYLINDERS = _senses("full empty goods faulty")
MEASURES = _senses("minutes hours km litres")
OTHER_NOUNS = _senses("thing matter queue elsewhere aboard") | MEASURES
NOUNS = CYLINDERS | OTHER_NOUNS
DIFFERENCES = _senses("short over")
MOODS = _senses("now earlier day future if asking hearsay said hedge")
LABELS = ACTS | NOUNS | DIFFERENCES | MOODS | {Sense.PLACE}

CORRECTIONS = _senses("correction no wait")
MISHAPS = _senses("lose faulty mishap theft")

SENTENCE_ENDS = _senses("period line message")
BREAKS = SENTENCE_ENDS | _senses("comma and or but because")
FILLERS = _senses("plain truck clitic address greeting courtesy colon dash")


class Implied(StrEnum):
    """A figure that is meant and not written."""

    ZERO = auto()  # se acabó, ninguna
    PLANNED = auto()  # completo, listo, sí
    SKIPPED = auto()  # cerrado


@dataclass(frozen=True)
class NamedPlace:
    """Where a figure belongs. A station that is not on the writer's route has no stop."""

    station: str
    truck: str | None = None
    stop: int | None = None


@dataclass(frozen=True)
class Token:
    """A word, a set phrase, a figure or a mark of punctuation."""

    text: str
    sense: Sense
    is_verb: bool = False  # finite, so that its figure would follow it
    is_negated: bool = False
    is_questioned: bool = False
    is_negative: bool = False  # a figure with a minus sign
    is_new: bool = True  # of the message being read, and not of those before it
    value: float = 0
    implied: Implied | None = None
    stands_for: Sense | None = None  # the sense of the word that implied it
    alternative: float | None = None  # the 90 of "80 o 90"
    is_reference: bool = False  # a figure that is only referred to: "96 de los 100"
    doubt: float = 0.0  # that it is what it was taken for
    places: tuple[NamedPlace, ...] = ()
    or_places: tuple[NamedPlace, ...] = ()  # "punto 2" may be a station's id, or the second stop
    day: date | None = None
