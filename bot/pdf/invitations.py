"""Invitations as cards to cut out, so that a whole depot can be enrolled in one round."""

from collections.abc import Iterator, Sequence
from urllib.parse import urlsplit

from reportlab.graphics.barcode.qr import QrCode
from reportlab.platypus import Flowable, Spacer

from bot.depot.members import Invitation
from bot.language import Language, Text, _
from bot.pdf.lettering import BOLD, Type
from bot.pdf.sheet import GREY, NOTE, WIDTH, Sheet

CARD_WIDTH, CARD_HEIGHT = WIDTH / 2, 95  # fourteen to a page
QR_SIZE, INSET = 74, 7  # the code itself is still 2 cm wide

_DUTIES = {
    "station": (
        _("Every day, send how many full cylinders you have. Just the number: 45"),
        _("When the truck comes, send what it left: /received 80"),
    ),
    "driver": (
        _("When your route arrives, send /confirm"),
        _("After each stop, send its number: /done 1. If you could not deliver: /skip 1"),
    ),
    "dispatcher": (
        _("/status shows how the day is going, and /plan a draft of the next plan."),
        _("/help lists everything else."),
    ),
}


def invitations_pdf(cards: Sequence[Invitation], language: Language) -> bytes:
    """A card for each invitation, to be printed and handed out."""
    sheet = Sheet(language)
    return sheet.document(_("Invitations"), _story(sheet, cards))


def _story(sheet: Sheet, cards: Sequence[Invitation]) -> Iterator[Flowable]:
    advice = _("Cut along the lines. Hand each card only to its owner: whoever uses it first takes the post.")
    yield sheet.paragraph(advice if cards else _("There is nobody to invite."), NOTE)
    yield Spacer(0, 5)
    for start in range(0, len(cards), 2):
        yield _CardRow(sheet, cards[start : start + 2])


def _instructions(card: Invitation) -> tuple[Text, Text]:
    if card.link is None:
        return _("Open the depot's bot in Telegram"), _("and send it this message:")
    bot = urlsplit(card.link).path.strip("/")
    return _("Scan the code and tap Start,"), _("or send this to @{bot} in Telegram:", bot=bot)


def _title_lines(title: str, room: float) -> list[tuple[float, Type, str]]:
    """A long title takes two lines: its end may be all that tells two stations apart."""
    large, small = Type(10, BOLD), Type(7.5, BOLD)
    if small.width(title) <= room:
        return [(58, large, title)]
    return [(63 - 8.5 * number, small, line) for number, line in enumerate(small.wrap(title, room, 2))]


class _CardRow(Flowable):  # type: ignore[misc]
    def __init__(self, sheet: Sheet, cards: Sequence[Invitation]) -> None:
        super().__init__()
        self.sheet, self.cards = sheet, cards
        self.width, self.height = WIDTH, CARD_HEIGHT

    def draw(self) -> None:
        self.canv.setStrokeColor(GREY)
        self.canv.setLineWidth(0.4)
        for card in self.cards:
            self.canv.rect(0, 0, CARD_WIDTH, CARD_HEIGHT)
            for baseline, duty in zip((15, 6), _DUTIES[card.role], strict=True):
                self._line(INSET, baseline, Type(7), duty)
            self.canv.translate(0, CARD_HEIGHT - QR_SIZE)
            if card.link:
                QrCode(card.link, qrLevel="M", width=QR_SIZE, height=QR_SIZE).drawOn(self.canv, 0, 0)
            self._wording(card, QR_SIZE if card.link else INSET)
            self.canv.translate(CARD_WIDTH, QR_SIZE - CARD_HEIGHT)

    def _wording(self, card: Invitation, left: float) -> None:
        room = CARD_WIDTH - left - INSET
        first, second = _instructions(card)
        lines = (
            *_title_lines(self.sheet.say(card.title), room),
            (45, Type(7.5), first),
            (35.5, Type(7.5), second),
            (20, Type(11.5, BOLD), f"/start {card.code}"),
            (7.5, Type(6.5), _("For one use, until {day}", day=card.expires)),
        )
        for baseline, type_, value in lines:
            self._line(left, baseline, type_, value)

    def _line(self, left: float, baseline: float, type_: Type, value: object) -> None:
        text = self.sheet.say(value)
        self.canv.setFont(type_.font, type_.shrunk(text, CARD_WIDTH - left - INSET).size)
        self.canv.drawString(left, baseline, text)
