"""The words of the trade, matched by their sound, since "basias" is how "vacías" is often spelt."""

import difflib
import re
from functools import lru_cache

_SOUNDS = (
    ("c(?=[ei])|z", "s"),
    ("ch", "ç"),
    ("qu|c", "k"),
    ("v", "b"),
    ("ll(?=[aeiou])", "y"),
    ("h", ""),
    (r"(.)\1+", r"\1"),
)


@lru_cache(maxsize=4096)
def sound(word: str) -> str:
    for spelling, heard in _SOUNDS:
        word = re.sub(spelling, heard, word)
    return word


class Words:
    """Parted by white space. One that ends in * stands for all that begin so."""

    def __init__(self, listed: str) -> None:
        self.listed = listed
        self._whole = {sound(word) for word in listed.split() if not word.endswith("*")}
        self._stems = tuple(sound(word[:-1]) for word in listed.split() if word.endswith("*"))

    def __contains__(self, word: str) -> bool:
        return (heard := sound(word)) in self._whole or heard.startswith(self._stems)

    def __or__(self, other: "Words") -> "Words":
        return Words(f"{self.listed} {other.listed}")

    def among(self, words: list[str]) -> bool:
        return any(word in self for word in words)


GOODS = Words(
    """cilindro cilindros cil balita balitas bala balas botellon botellones bombona bombonas balon
    balones tanque tanques tanquecitos calabacita calabacitas garrafas cylinder cylinders bottles
    tanks unidad unidades uds u unit units"""
)
FULL = Words("lleno llenos llena llenas full cargados cargadas")
HOLDING = Words(
    """stock existencia existencias inventario conteo saldo tengo tenemos hay ai queda quedan quedo
    quedaron quedamos restan sobran disponible disponibles conte contamos cerramos cerre have got
    amaneci amanecimos seguimos left remaining remain available counted count inventory"""
)
ADDRESS = Words(
    """hola ola buenas buenos saludos saludo gracias muchas porfa porfavor pf oye mire mira jefe jefa
    companero companera compa mijo mija hermano hermana amigo amiga senor senora socio asere compay
    mi amor bendiciones abrazo disculpa disculpe perdon hello hi hey thanks thank thx you please
    cheers regards sir boss sorry chao bye adios"""
)
ASSENT = Words("ok okay okey oki vale listo perfecto entendido bien bueno great fine")
# A figure is a count only when every word beside it is one of these.
HARMLESS = (
    GOODS
    | FULL
    | HOLDING
    | ADDRESS
    | ASSENT
    | Words(
        """el la los las lo le les te me nos mis nuestro nuestra este esta estos estas de del en con al a y
    e que q es son yo nosotros aqui aca hoy ahora mismo actual actualmente momento solo sola
    solamente apenas todavia aun ya total unos unas como aproximadamente aprox exactamente justo
    exactos exactas gas glp licuado punto pv local almacen tienda casilla estacion tiene tienen
    cuenta estamos estoy cierre final dia fisico fisica cantidad informo informamos reporto
    reportamos reporte parte aviso comunico digo actualizo correccion corrijo pues entonces
    terminamos termine cierro dispongo disponemos existen contados contadas quedando dio reportando
    acabo contar por todo i we ve re s m am is are there it its the an our my of in on at with and
    here today now right current currently only just still about around approx approximately exactly
    hand station shop store closing closed report reporting update has"""
    )
)
EMPTIES = Words("vacio vacios vacia vacias envases empty empties")
RECEIVED = Words(
    """lleg* recib* trajo traj* entro entraron entrada entregaron entrego dejaron dejo descarg* bajaron
    surti* abastec* vino vinieron arrived received delivered came brought dropped"""
)
LOST = Words(
    """rob* hurt* perdi* merma* roto rota rotos rotas defect* danad* salider* fuga* ponchad* pinchad*
    averiad* devuel* devol* botando malas malos oxidad* vencid* baja stole* theft lost leak* broken
    damaged faulty return* missing"""
)
TAKEN = Words("llevaron llevo recogieron recogio took collected")
NEGATION = Words("no nunca not never")
SOLD = Words("vendi* venta ventas salieron salio despach* fueron sold sale sales")
# These make a figure somebody else's business: a queue, a wish, a price, a time.
OTHER = Words(
    """cola colas persona personas gente cliente clientes necesit* quiero queremos pido pedimos pedido
    mand* envi* traig* traeme hace esperando dias faltan falta toca tocan prest* pesos precio queue
    line people customers need* want* send bring order*"""
)
DOUBT = Words(
    """no not sin menos less o or ayer anoche antier anteayer manana yesterday tomorrow tenia teniamos
    habia had will otro otra other creo quizas maybe falt* mas more mentira error equivoq* caben
    capacidad capacity"""
)
URGENT = Words(
    "urgen* emergen* salider* fuga* escape incendio fuego candela explo* herid* accidente choque auxilio "
    "leak* fire"
)

_LONG = ("cilindros", "balitas", "existencia", "inventario", "cylinders", "disponibles", "gracias")


def corrected(word: str) -> str:
    """Only long nouns are guessed at: one letter turns "quedan" into "quedaban"."""
    if len(word) < 6 or word in HARMLESS:
        return word
    return next(iter(difflib.get_close_matches(word, _LONG, 1, 0.85)), word)
