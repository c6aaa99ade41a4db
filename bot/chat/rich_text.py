"""A rich message, which is a tree of blocks and of styled runs of text, as the plain text that it shows."""

_MEDIA = {"photo", "video", "animation", "audio", "voice_note", "location"}
_TEXTS = ("summary", "text", "alternative_text", "expression", "caption", "credit")


def plain(block: object) -> str:
    """A line for each paragraph, item and row. A list's own numbers are left out: they are no figures."""
    if not isinstance(block, dict):
        return ""
    found = [_inline(block.get(field)) for field in _TEXTS]
    found += map(plain, _inner_blocks(block))
    for row in block.get("cells", []):
        found.append(" ".join(map(plain, row)))
    return "\n".join(line.strip() for line in found if line.strip())


def has_media(block: object) -> bool:
    """Whether it shows more than `plain` gives."""
    if not isinstance(block, dict):
        return False
    return bool(block.keys() & _MEDIA) or any(map(has_media, _inner_blocks(block)))


def _inner_blocks(block: dict[str, list[object]]) -> list[object]:
    return [*block.get("blocks", []), *block.get("items", [])]


def _inline(text: object) -> str:
    match text:
        case str():
            return text
        case list():
            return "".join(map(_inline, text))
        case {"type": "strikethrough"}:  # the writer took it back
            return " "
        case dict():
            return "".join(_inline(text.get(field)) for field in _TEXTS)
    return ""
