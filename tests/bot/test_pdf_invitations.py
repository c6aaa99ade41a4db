import io
from datetime import date

from pypdf import PdfReader

from bot.depot.members import Invitation
from bot.language import joined
from bot.pdf.invitations import invitations_pdf


def card(number=1, title="Sueño", bot=None, role="station"):
    code = f"abcdefghijk{number:05}"
    return Invitation(
        joined("", [title]), code, bot and f"https://t.me/{bot}?start={code}", date(2026, 3, 9), role
    )


def pages(cards, language="en"):
    return PdfReader(io.BytesIO(invitations_pdf(cards, language))).pages


def rectangles(page):
    return sum(operator == b"re" for _operands, operator in page.get_contents().operations)


def test_a_whole_depot_fits_six_sheets():
    cards = [card(number) for number in range(83)]
    printed = [page.extract_text() for page in pages(cards)]
    assert len(printed) == 6
    assert all("".join(printed).count(f"/start {each.code}") == 1 for each in cards)


def test_a_card_with_a_link_has_a_qr_code_and_its_typed_twin():
    [page] = pages([card(bot="gas_bot")], "es")
    assert rectangles(page) > 100
    assert page.extract_text().splitlines()[-5:] == [
        "Sueño",
        "Escanee el código y pulse Iniciar,",
        "o envíe esto a @gas_bot en Telegram:",
        "/start abcdefghijk00001",
        "Sirve una sola vez, hasta el lunes 9 mar",
    ]


def test_each_card_says_what_its_owner_sends():
    for role, command in {"station": "/recibido 80", "driver": "/hecho 1", "dispatcher": "/estado"}.items():
        assert command in pages([card(role=role)], "es")[0].extract_text()


def test_a_card_without_a_link_has_nothing_to_scan():
    [page] = pages([card()])
    assert rectangles(page) == 1
    assert "Scan" not in page.extract_text()


def test_a_long_title_is_cut_and_stays_text():
    [page] = pages([card(title="<b>Casa " + "larga " * 50)])
    first, second = (line for line in page.extract_text().splitlines() if "larga" in line)
    assert first.startswith("<b>Casa")
    assert second.endswith("…")


def test_no_cards_make_a_page_that_says_so():
    assert "nobody to invite" in pages([])[0].extract_text()


def test_bold_text_keeps_the_letters_that_only_the_regular_face_has():
    [page] = pages([card(title="Peña Łódź Москва →")])
    assert "Peña Łódź Москва →" in page.extract_text()
