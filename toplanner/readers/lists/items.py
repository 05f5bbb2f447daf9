"""Takes one line of a note apart, into the places that it names and the remarks on them."""

from __future__ import annotations

import re
from typing import NamedTuple

from toplanner.maps.search.addresses import has_house_number
from toplanner.maps.search.lexicon import STREET_KINDS
from toplanner.maps.search.terms import terms_of
from toplanner.readers.links import links_in, name_in_link
from toplanner.readers.lists.remarks import CLOCK, CLOCK_RANGE, DURATION, LOW, MUST, PRICE

_EMOJI = (
    "[\u2190-\u21ff\u2300-\u23ff\u25a0-\u27bf\u2b00-\u2bff\u203c\ufe0f\u200d\U0001f000-\U0001faff]"
)
_EMPHATIC = re.compile("[⭐★🌟❗‼❤🔥]|!!")
_MARKDOWN_LINK = re.compile(r"\[([^\[\]]{1,200})\]\((https?://[^\s)]+)\)")
#: With fewer decimals, two numbers may as well be prices or times.
_COORDINATES = re.compile(r"[(\[@]?(?<![\w.])(-?\d{1,2}\.\d{3,}), ?(-?\d{1,3}\.\d{3,})[)\]]?")
#: Between two places. A plain `and` may be within a name, so only a search can tell.
_THEN = re.compile(r"(?i) [+>] | ?(?:→|➡|➔|-+>|=>) ?|,? (?:and )?then |(?<=\w) \| (?=[A-Z])")
_REMARK = re.compile(
    r"\s[-–—]+\s|[–—]\s|\s?[(\[]|[,;:](?:\s|$)|,(?=[^\W\d])|\s//|\s#(?!\d)|[?!]+(?:\s|$)|"
    r"(?<=\w{5})\.(?:\s(?!\d)|$)|\s@|\s\|"
)
_FIGURES = re.compile(
    rf"(?i)\s(?:(?:at|for|about|um) )?(?:{CLOCK_RANGE}|{CLOCK}|{DURATION}|{PRICE}|{MUST}|{LOW})|\sat \d\d?$"
)
_LEADING_TIME = re.compile(rf"(?i)({CLOCK_RANGE}|{CLOCK})\s*[-–—:,]?\s+")
_OCCASION = (
    r"(?:have |grab |get |a |an |quick |late |early )*(?:breakfast|brunch|lunch|dinner|coffee|cake|tea|"
    r"drinks?|beers?|ice cream|gelato|picnic|sunset|sunrise|shopping|swim|concert|views?|eat|stay(?:ing)?|"
    r"check[- ]?in)"
)
_LEAD_IN = re.compile(
    rf"(?i)(?P<remark>(?:(?:maybe|perhaps|possibly|definitely|must[- ](?:see|do|visit)|must) )?"
    rf"(?:{_OCCASION} (?:at|in|on|from|@) )?)"
    r"(?:(?:visit(?: to)?|see|check out|explore|try|climb(?: up)?|tour of|stop (?:at|by)|"
    r"(?:go|head|walk|stroll|wander|hike|trip|day trip) "
    r"(?:up to|to|up|around|round|through|along|across|over)) )?"
)
_REMARK_WORDS = re.compile(
    r"(?i)^(?:book\w*|buy|bring|get|go|take|need\w*|pack|remember|don['’]?t|do not|check|ask|call|avoid|"
    r"arrive|open\w*|clos\w*|free|tickets?|reserv\w*|near|next|opposite|behind|by|for|with|if|only|not?|"
    r"very|really|so|good|great|best|nice|cheap|amazing|lovely|beautiful|cash|it|it['’]s|we|i|they|you|"
    r"has|is|worth|supposed\w*|apparently|also|but|about|around|at|in|on|from|tip|note|nb|ps|flight|"
    r"wear|allow|takes|costs?|(?:(?:guided |audio )?tours?|entry|entrance|admission)$)\b"
)


class Item(NamedTuple):
    """One place in a line of a note."""

    name: str
    remark: str = ""
    link: str = ""
    address: str = ""
    #: Parts of the remark that may be further places.
    others: tuple[str, ...] = ()
    #: Signs of its priority that are no part of the remark, such as a star or a question mark.
    marks: str = ""


def plain_text(text: str) -> str:
    """Return the text without emoji, Markdown's emphasis and surplus spaces."""
    text = re.sub(rf"{_EMOJI}|\*\*|__|~~|`", " ", text)
    return re.sub(r"(?<!\S)[*_]|[*_](?!\S)", "", " ".join(text.split())).strip()


def is_remark(text: str) -> bool:
    """Return whether the text reads as a remark, and not as the name of a place."""
    rest = re.sub(rf"(?i){CLOCK_RANGE}|{CLOCK}|{DURATION}|{PRICE}|{MUST}|{LOW}", "", text)
    if rest != text or not re.search(r"[^\W\d]{2}", text):
        return True
    words = text.split()
    is_titled = len(words) > 1 and words[-1][0].isupper() and words[0][0].isupper()
    return len(words) > 7 or (bool(_REMARK_WORDS.match(text)) and not is_titled)


def items_in(line: str, splits_at_commas: bool = False) -> list[Item]:
    """Return the places of a line that has lost its bullet. One with only a link has no name."""
    links = [match[2] for match in _MARKDOWN_LINK.finditer(line)]
    line = _MARKDOWN_LINK.sub(r"\1", line)
    for link in [link for word in line.split() for link in links_in(word)]:
        links.append(link.rstrip(".,;)"))
        line = line.replace(links[-1], " ")
    if not links and (pair := _COORDINATES.search(line)):
        links.append(f"https://www.openstreetmap.org/?mlat={pair[1]}&mlon={pair[2]}")
        line = line.replace(pair[0], " ")
    pieces = _outside_brackets(line, _THEN)
    if splits_at_commas:
        pieces = [
            part for piece in pieces for part in _outside_brackets(piece, re.compile("[,;] "))
        ]
    items: list[Item] = []
    for piece in pieces:
        item = _item(piece)
        is_aside = is_remark(item.name) or (items and items[-1].remark and item.name.islower())
        if items and is_aside:
            items[-1] = items[-1]._replace(
                remark=joined_remarks(items[-1].remark, plain_text(piece))
            )
        else:
            items.append(item)
    if links:
        first, *more = links
        remark = joined_remarks(items[0].remark, *more)
        items[0] = items[0]._replace(
            name=items[0].name or name_in_link(first), link=first, remark=remark
        )
    return items


def joined_remarks(*remarks: str) -> str:
    """Return those of the remarks that are not empty as one."""
    return ", ".join(filter(None, remarks))


def _outside_brackets(text: str, separator: re.Pattern[str]) -> list[str]:
    masked = re.sub(r"\([^()]*\)", lambda match: "x" * len(match[0]), text)
    cuts = [0, *(edge for match in separator.finditer(masked) for edge in match.span()), len(text)]
    return [text[start:end] for start, end in zip(cuts[::2], cuts[1::2], strict=True)]


def _item(piece: str) -> Item:
    marks = "".join(_EMPHATIC.findall(piece))
    text, before = plain_text(piece.replace("\t", " - ")), []
    if time := _LEADING_TIME.match(text):
        before, text = [time[1]], text[time.end() :]
    if (lead := _LEAD_IN.match(text)) and text[lead.end() :]:
        before.append(re.sub(r"(?i) (?:at|in|on|from|@)$", "", lead["remark"].strip()))
        if re.match("(?i)stay", before[-1]):
            before[-1] = "staying here"
        text = text[lead.end() :]
    cuts = [match.start() for pattern in (_REMARK, _FIGURES) if (match := pattern.search(text, 1))]
    name, rest = text[: min(cuts, default=len(text))], text[min(cuts, default=len(text)) :]
    if rest.strip() == "?":
        marks += " maybe"
    segments = [part.strip() for part in re.split(r"[,;]|\s[-–—]+\s|[()]", rest) if part.strip()]
    address = _address_in(name, segments)
    if address == name or address.startswith(f"{name}, "):
        name, rest, segments = address, ", ".join(s for s in segments if s not in address), []
    outside = re.sub(r"\s?\([^()]*\)", "", rest)
    listed = re.split(r"\s[-–—]+\s|[(:]", outside)[0] if outside.startswith((",", ";")) else ""
    others = [s for s in segments if s in listed and s not in address and not is_remark(s)]
    remark = re.sub(r"^[\s,;:.?!|/#–—-]+|[\s,;:|–—-]+$|\(\s*\)", "", rest)
    if re.fullmatch(r"[(\[][^()\[\]]*[)\]]", remark):
        remark = remark[1:-1]
    name = name.strip(" \"“”'.,:;!?-–—")
    return Item(name, joined_remarks(*before, remark), "", address, tuple(others), marks)


def _is_street_address(text: str) -> bool:
    """Return whether the text has a house number and a street's name, unlike `tour at 11`."""
    has_street = any(term.meaning in STREET_KINDS for term in terms_of(text))
    is_time = re.search(r"(?i)\b(?:at|day|for|from|until|by|line|bus) \d", text)
    return has_house_number(text) and (has_street or not (text.islower() or is_time))


def _address_in(name: str, segments: list[str]) -> str:
    """Return the address among a name and the parts after it, with its town, or an empty string."""
    parts = [name, *segments]
    for at in range(len(parts) - 1, -1, -1):
        # The number may stand by itself, as in `Via Alta, 4`.
        is_apart = at + 1 < len(parts) and re.fullmatch(r"\d{1,4}[a-z]?", parts[at + 1])
        is_town = at > 0 and re.match(r"\d{4,6} ", parts[at]) and has_house_number(parts[at - 1])
        is_street = _is_street_address(parts[at]) or (is_apart and not parts[at].islower())
        if is_street and not is_town and not is_remark(parts[at]) and (at or len(parts) > 1):
            tail = []
            for part in parts[at + 1 :]:
                if (is_remark(part) and not part[0].isdecimal()) or re.search(
                    f"(?i){DURATION}|{CLOCK}|{PRICE}", part
                ):
                    break
                tail.append(part)
            if at or tail:
                return ", ".join([parts[at], *tail])
    return ""
