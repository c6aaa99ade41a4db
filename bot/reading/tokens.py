"""From a message to its tokens: each word looked up, each figure and place found."""

from dataclasses import replace
from itertools import islice

from bot.parsing import numerals
from bot.reading import implied, lexicon, numbered_places, rules, spelling, station_names
from bot.reading.lexicon import Voice
from bot.reading.pieces import as_a_clerk_means_it, pieces
from bot.reading.senses import UNSURE, Sense, Token
from bot.reading.situation import Situation

MOST_PIECES = 240  # a longer message is a letter, for a person to read
LONGEST_IN_A_THREAD = 200  # characters: a longer message is whole, and needs no sequel
MOST_FIGURES_IN_A_THREAD = 15
MISTYPED_WORD, MISTYPED_FIGURE = 0.7, UNSURE  # the doubt that a guess at the spelling leaves


def thread_tokens(text: str, situation: Situation, voice: Voice) -> list[Token]:
    """The tokens of the last few messages and of this one, since one fact may be spread over several.

    There are none if the message is too long to be a report.
    """
    is_asked = situation.asked is not None and situation.asked.units is not None
    was_asked = is_asked or any(fact.kind == "received" for fact in situation.told)
    found = _tokens_of(text, situation, voice, is_asked)
    for message in reversed(situation.thread):
        if not found or len(message) > LONGEST_IN_A_THREAD:
            break
        earlier = [*_tokens_of(message, situation, voice, was_asked), Token("\n", Sense.MESSAGE)]
        if sum(token.sense is Sense.FIGURE for token in earlier + found) > MOST_FIGURES_IN_A_THREAD:
            break
        found = [replace(token, is_new=False) for token in earlier] + found
    return found


def _tokens_of(text: str, situation: Situation, voice: Voice, is_yes_or_no_asked: bool) -> list[Token]:
    if voice == "clerk":
        text = as_a_clerk_means_it(text)
    found = list(islice(pieces(text, situation.now.date()), MOST_PIECES + 1))
    if len(found) > MOST_PIECES:
        return []
    found = station_names.with_names(found, situation, voice)
    found = _looked_up([_respelt(piece, voice) for piece in found], voice)
    if voice == "driver":
        found = numbered_places.with_stops_in_order(found, situation)
    found = numbered_places.with_stations(found, situation)
    if voice == "driver":
        found = numbered_places.with_stops(found, situation)

    found = rules.apply(found, is_yes_or_no_asked)
    return implied.with_implied_figures(found, voice, is_yes_or_no_asked)


def _respelt(piece: Token, voice: Voice) -> Token:
    if piece.sense is not Sense.UNKNOWN or piece.day is not None:
        return piece
    if word := spelling.respelt(piece.text, voice):
        return replace(piece, text=word)
    if word := spelling.mistyped(piece.text, voice):
        return replace(piece, text=word, doubt=MISTYPED_FIGURE if word in numerals.WORDS else MISTYPED_WORD)
    return piece


def _looked_up(words: list[Token], voice: Voice) -> list[Token]:
    texts = [word.text if word.sense is not Sense.PLACE else "" for word in words]
    found: list[Token] = []
    at = 0
    while at < len(words):
        size = _longest_entry(texts, at, voice)
        spelt_out = numerals.length_of_run(texts, at)
        run = words[at : at + max(size, spelt_out, 1)]
        doubt = max(word.doubt for word in run)
        if spelt_out and spelt_out >= size:
            found += _figures([word.text for word in run], doubt)
        elif size:
            phrase = " ".join(word.text for word in run)
            entry = lexicon.entries(voice)[phrase]
            found.append(Token(phrase, entry.sense, entry.is_verb, doubt=doubt))
        elif run[0].day is not None:
            found.append(replace(run[0], sense=Sense.DAY))
        else:
            found.append(run[0])
        at += len(run)
    return found


def _longest_entry(texts: list[str], start: int, voice: Voice) -> int:
    longest = 0
    for end in range(start + 1, len(texts) + 1):
        phrase = " ".join(texts[start:end])
        if phrase in lexicon.entries(voice):
            longest = end - start
        if phrase not in lexicon.openings(voice):
            break
    return longest


def _figures(run: list[str], doubt: float) -> list[Token]:
    if len(run) == 1 and run[0] in numerals.ARTICLES:
        return [Token(run[0], Sense.FIGURE, value=1)]
    found = []
    for part in numerals.in_digits(run):
        if part.isdigit():
            found.append(Token(part, Sense.FIGURE, value=int(part[:9]), doubt=doubt))
        else:
            found.append(Token(part, Sense.AND))
    return found
