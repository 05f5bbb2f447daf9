"""How long a visit usually takes, by the kind of place. The minutes are model-labelled."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

OTHER = "Anything else"
#: Each kind's minutes and words. Of two that are named side by side, the earlier counts.
#: `*` stands for any letters.
_KINDS = {
    "Theme park": (240, "theme.park amusement* water.?park freizeitpark disney*"),
    "Zoo": (150, "zoos? zoolog* *tiergarten tierpark safari kebun.binatang"),
    "Aquarium": (90, "aquari* acuario acquario oceanari* akvari*"),
    "Museum": (
        90,
        "*museum *museums *museet museo musei museu musee* muzeum музей *博物館 *美術館",
    ),
    "Gallery": (45, "galler* galeri* galleri* exhibition* kunsthal* pinacoteca arts?.cent*"),
    "Castle or palace": (
        75,
        "castles? palaces? fort fortress citadel *schloss palais chateau castel* castillo palacio "
        "palazzo alcazar *slot keraton istana",
    ),
    "Observation deck": (60, "observation* observator* skydeck"),
    "Cathedral": (45, "*cathedral* catedral cattedrale basili* duomo dom abbey monaster* minster"),
    "Church or temple": (
        30,
        "church* chapel* temples? shrines? mosques? synagog* places?.of.worship *kirche *kirke "
        "eglise iglesia chiesa igreja masjid gereja tempat.ibadah",
    ),
    "Ruins": (60, "ruins? ruinas rovine archaeolog* ancient amphitheat*"),
    "Baths": (120, "baths thermen? hammam onsen"),
    "Statue or fountain": (
        10,
        "statues? sculptures? artworks? public.art fountains? *brunnen fontaine fuente fontana "
        "murals? plaques? obelisk clock gates? arch",
    ),
    "Monument": (20, "monument* monumen memorials? *denkmal"),
    "Viewpoint": (20, "views? viewpoints? lookout* mirador belvedere aussicht* scenic*"),
    "Bridge": (15, "bridges? *brucke pont ponte puente"),
    "Tower": (45, "towers? torre *turm"),
    "Market or shops": (
        45,
        "markets? *markt marche mercado mercato bazaar shop* malls? arcades? department.store "
        "pasar pusat.perbelanjaan",
    ),
    "Nature or beach": (
        90,
        "beach* *strand playa plage praia spiaggia national.park nature* hikes? hiking trails? islands? "
        "mountains? lakes? waterfalls? pantai bahari cagar.alam",
    ),
    "Park or garden": (
        45,
        "parks? gardens? *garten parc parque parco jardin* jardim giardin* taman cemeter*",
    ),
    "Square or street": (20, "squares? *platz plaza piazza praca streets? crossing alley* lanes?"),
    "Neighbourhood": (45, "neighbou?rhoods? districts? precincts? quarters? old.town chinatown"),
    "Restaurant": (60, "restaura* ristorante trattoria food* dining"),
    "Cafe or bar": (30, "cafes? caffe coffee* bars? pubs? bakery ice.cream gelateria"),
    "Theatre or stadium": (30, "theat* teatro opera stadi* arenas? librar*"),
    "Station": (15, "stations? *bahnhof gare estacion stazione stasiun transport*"),
}
MINUTES = {kind: float(minutes) for kind, (minutes, _) in _KINDS.items()}
_PATTERNS = {
    kind: re.compile(r"\b(?:{})\b".format("|".join(words.replace("*", r"\w*").split())))
    for kind, (_, words) in _KINDS.items()
}
#: What follows one of these only says where the place is, or whose it is.
_AFTER_THE_HEAD = re.compile(
    r" (?:of|at|in|on|near|by|with|for|from|to|de|du|des|del|della|di|do|da|am|im|an|zum|zur|van) "
    r"| [-–—] |[(:]"
)
_SIDE_BY_SIDE = re.compile(r"[,;/|&+]| (?:and|or|und|et|y|e) ")
#: Words of the languages that put the head of a name first, as in `Piazza Fontana`.
_LEADING = re.compile(
    r"muse[eoiu]s?|galeri[ae]|galleria|pinacoteca|palais|chateau|castel+o?|castillo|palacio|palazzo|"
    r"catedral|cattedrale|basili\w+|duomo|eglise|iglesia|chiesa|igreja|masjid|gereja|ruinas|rovine|"
    r"fontaine|fuente|fontana|mirador|pont|ponte|puente|torre|marche|mercado|mercato|pasar|playa|"
    r"plage|praia|spiaggia|pantai|parc|parque|parco|jardi[nm]\w*|giardin\w+|taman|plaza|piazza|praca|"
    r"teatro|gare|estacion|stazione|ristorante|trattoria|caffe|keraton|istana|monumen"
)
#: A head that says less than the word beside it, as in `Safari Park` and `Cathedral Church`.
_NARROWED_BY = {
    "Park or garden": re.compile(r"amusement|disney|zoo|safari|aquari|archaeolog|nature"),
    "Church or temple": re.compile(r"cathedral|basili|abbey|minster|monaster"),
    "Square or street": re.compile(r"shopping"),
    "Tower": re.compile(r"observat"),
}


def _head(phrase: str) -> str:
    """Return the kind that a phrase's head names: its last known word, or in some languages its first."""
    found = [
        (match, kind) for kind, pattern in _PATTERNS.items() for match in pattern.finditer(phrase)
    ]
    if not found:
        return ""
    match, kind = max(found, key=lambda pair: (pair[0].end(), -pair[0].start()))
    first, first_kind = min(found, key=lambda pair: pair[0].start())
    if first.start() == 0 and first[0] in ("cafe", "restaurant", "ristorante", "trattoria"):
        return first_kind
    may_lead = _LEADING.fullmatch(first[0]) or (first[0], first.start()) == ("museum", 0)
    if may_lead and (_LEADING.fullmatch(match[0]) or match.end() < len(phrase.rstrip())):
        kind = first_kind
    narrowing = _NARROWED_BY.get(kind)
    return next((other for word, other in found if narrowing and narrowing.match(word[0])), kind)


def _matching(text: str) -> str:
    """Return the kind that a name or a category stands for, or "" if it has no known word."""
    plain = unicodedata.normalize("NFKD", text[:200].replace("_", " ").casefold())
    plain = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", plain))
    # In `place of worship` and `Statue of Liberty Museum`, the head does not end at `of`.
    plain = re.sub(r" of (?=worship|(?!the ).* museum$)", "-of-", plain)
    for part in _AFTER_THE_HEAD.split(plain):
        if heads := set(map(_head, _SIDE_BY_SIDE.split(part))) - {""}:
            return next(kind for kind in _KINDS if kind in heads)
    return ""


def kind_label(category: str, name: str) -> str:
    """Return what kind of place to call it in a timetable: its own category, or else a guess, or ""."""
    if own := re.split(r"[,;|]", category)[0].replace("_", " ").strip():
        return own[0].upper() + own[1:]
    # In `Concert at the Park Hall`, the park says where it is, and not what it is.
    return _matching(_AFTER_THE_HEAD.split(name.casefold())[0])


@lru_cache(maxsize=16_384)
def kind_of(category: str, name: str) -> str:
    """Return the kind of place, going by its category or, if that says too little, by its name.

    If neither matches a known kind, the category is a kind of its own.
    """
    return _matching(category) or _matching(name) or category or OTHER
