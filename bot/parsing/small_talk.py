"""What a message with no figure may be: a yes, a greeting, a question about the truck, an emergency."""

import re
from typing import Literal

from bot.parsing.figures import normalised
from bot.parsing.vocabulary import ADDRESS, ASSENT, URGENT, Words
from bot.parsing.words import fold

Sort = Literal["yes", "ok", "no", "greeting", "courtesy", "help", "when", "not_come"]

_YES = Words(
    """si sip sipi yes yeah yep yup claro correcto correcta exacto exactamente afirmativo positivo
    cierto asi eso efectivamente supuesto confirmo confirmado confirmada right correct sure confirm
    confirmed"""
)
_OK = ASSENT | Words("dale recibido recibida copiado enterado enterada anotado roger got understood alright")
_NO = Words("no nop nope negativo incorrecto wrong nah cancela cancelar cancel")
_PADDING = ADDRESS | Words("que es esta todo mismo por muy ya la ruta that s is it all the route")
_POLITE = (
    ADDRESS
    | _OK
    | Words("de nada igual igualmente a ti usted ustedes tambien hasta luego manana muy todo jaja* lot")
)
_SIGNS: dict[Sort, str] = {"ok": "👍👌✅✔☑🆗", "no": "👎❌✖"}
_TRUCK = r"camion|carro|rastra|gas|chofer|entrega|pedido|balitas|cilindros|truck|lorry|delivery|driver"
_WHEN = re.compile(
    r"\b(cuando|que hora|que dia|when|what time)\b.*\b(vien|vend|lleg|pasa|tra[ei]|toca|surt|hay|habra"
    r"|entr|com|arriv|due|next)"
    rf"|^(y )?(hoy |manana )?(viene|vendra|llega|hay|is|will|donde|por donde|where)\b.*\b({_TRUCK})\b.*\?"
    rf"|^y el ({_TRUCK})( cuando| pa\w* cuando)?\W*$"
)
_NOT_COME = re.compile(
    r"\b(no|nunca) (nos |me )?((ha|han|a) (llegado|venido|pasado|aparecido|entrado|traido)|(acaba"
    r"|acaban) de llegar"
    r"|trajeron|llego|llegaron|llega|vino|vinieron|aparece|aparecio|paso)\b"
    r"|\b(has ?n.?t|has not|have ?n.?t|did ?n.?t|did not|never|not) (yet )?(come|came|arrived?|here|shown)"
    rf"|\b(esperando|waiting for) (el |al |the )?({_TRUCK})|\b(nada|ni rastro) del? ({_TRUCK})"
    rf"|\bstill no truck"
)
_ABOUT_THE_TRUCK = _PADDING | Words(
    f"""{_TRUCK.replace("|", " ")} el los las todavia aun hoy ayer aqui nada nadie y sigo seguimos
    estamos estoy al punto con still yet today yesterday we are i am nothing our"""
)


def sort_of(text: str) -> Sort | None:
    folded = normalised(text)
    words = re.findall(r"\w+", folded.replace("como no", "claro").replace("que va", "no"))
    if not words:
        return next((sort for sort, signs in _SIGNS.items() if set(signs) & set(text)), None) or (
            "help" if "?" in text else "courtesy"
        )
    if sort := _answer([word for word in words if word not in _PADDING], text):
        return sort
    if all(word in _POLITE for word in words):
        is_greeting = re.search(r"\b(h?ola|buen[oa]s|saludos|hello|hi|hey|good|que tal)\b", fold(text))
        return "greeting" if is_greeting and not re.search("gracias|thank", folded) else "courtesy"
    if [word for word in words if word not in ADDRESS] in (["ayuda"], ["help"], ["menu"], ["comandos"]):
        return "help"
    is_alone = not re.search(r"(?<!los )(?<!las )(?<!the )\b\d", folded)  # "no llegaron los 45"
    if (
        is_alone
        and _NOT_COME.search(folded)
        and all(w in _ABOUT_THE_TRUCK for w in re.findall(r"[a-z]+", _NOT_COME.sub("", folded)))
    ):
        return "not_come"
    return "when" if _WHEN.search(folded.replace("¿", "")) else None


def _answer(words: list[str], text: str) -> Sort | None:
    if not words or "?" in text:
        return None
    if all(word in _NO for word in words):
        return "no"
    if all(word in _YES or word in _OK for word in words):
        return "yes" if _YES.among(words) else "ok"
    return None


def no_truck_clause(text: str) -> str | None:
    """The part that says that the truck has not come, whatever else is said."""
    parts = re.split(r"[,;.!?\n]| y | and ", fold(text))
    return next((part for part in (fold(text), *parts) if sort_of(part) == "not_come"), None)


def is_urgent(text: str) -> bool:
    return URGENT.among(re.findall(r"\w+", fold(text)))


def after_yes_or_no(text: str) -> tuple[bool, str]:
    """Whether it opens with either, as in "no, 35", and the rest."""
    found = re.fullmatch(
        r"\W*(?:no|si|sip|yes|nope)\b(?:[,.;:!]+ ?| (?=\d|fueron|son|solo|only|lleg))(.+)", fold(text)
    )
    return (True, found[1]) if found else (False, text)
