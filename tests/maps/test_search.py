"""Names and addresses are found on a map or a server, and nothing is sure that might be wrong."""

import csv

import pytest
from servers import photon, stand_in
from town import at, town_map

from toplanner import read_map, readers
from toplanner.maps.box import Box, km_between
from toplanner.maps.prepared_map import PreparedMap
from toplanner.maps.search.addresses import AddressIndex
from toplanner.maps.search.features import feature_of
from toplanner.maps.search.index import NameIndex
from toplanner.maps.search.matches import Query
from toplanner.maps.search.on_map import MapFinder
from toplanner.maps.search.online import OnlineFinder
from toplanner.readers.draft import Draft
from toplanner.readers.lists.lookup import look_up
from toplanner.travel.geocoding import PhotonGeocoder

FAMOUS = "wikidata=Q1 wikipedia=de:X heritage=2"
OBJECTS = [
    ("Wexheim", (5, 5), "place=city"),
    ("Wexheimer Dom", (5, 5), f"amenity=place_of_worship building=cathedral {FAMOUS}"),
    ("Domschatzkammer", (5.3, 5), "tourism=museum"),
    ("Rathaus", (6, 5), f"amenity=townhall tourism=attraction {FAMOUS}"),
    ("Bezirksamt Ost", (20, 5), "amenity=townhall"),
    ("Tierpark am Wald", (20, 9), "tourism=zoo"),
    ("Eulentor", (2, 2), f"historic=city_gate {FAMOUS}"),
    ("Eulentor", (2.2, 2), "highway=bus_stop"),
    ("Eulentor", (2, 2.4), "amenity=restaurant"),
    ("Burg Falkenstein", (9, 1), "historic=castle"),
    ("Musée Océanographique", (1, 9), "tourism=museum"),
    ("Keller Forum für Neue Kunst", (3, 9), "tourism=museum wikidata=Q2"),
    ("St. Ursula", (7, 7), "amenity=place_of_worship religion=christian"),
    (
        "Sensō-ji",
        (8, 8),
        "amenity=place_of_worship religion=buddhist name:ja=金龍山浅草寺 tourism=attraction wikidata=Q3",
    ),
    ("Wexheim Hauptbahnhof", (12, 0), "railway=station"),
    ("Slumber", (12.5, 0), "tourism=hotel"),
    ("Slumber", (0, 12), "tourism=hotel"),
    ("Kaffeebohne", (1, 1), "amenity=cafe addr:street=Ringstraße"),
    ("Kaffeebohne", (15, 1), "amenity=cafe addr:street=Ulmenweg"),
    ("Sauerbraten-Palast", (4, 1), "amenity=restaurant"),
    ("Birkenfelder Straße", (4, 3), "highway=residential"),
    ("Seeblick", (4, 4), "highway=bus_stop"),
    ("The Lighthouse", (4, 6), "amenity=pub"),
    ("Pier 17", (4, 7), "amenity=bar"),
    ("Louve", (4, 8), "shop=clothes"),
    ("Lindenhof", (4, 9), "amenity=cafe name:etymology=Goethe"),
]


@pytest.fixture(scope="module")
def index():
    return NameIndex(
        feature_of(dict(tag.split("=") for tag in tags.split()) | {"name": name}, at(*spot))
        for name, spot, tags in OBJECTS
    )


@pytest.mark.parametrize(
    ("text", "spot"),
    [
        ("the cathedral", (5, 5)),
        ("Wexheim Cathedral", (5, 5)),
        ("Cathedral Treasury", (5.3, 5)),
        ("Town Hall", (6, 5)),
        ("the zoo", (20, 9)),
        ("eulentor", (2, 2)),
        ("Eulntor", (2, 2)),
        ("Eulentor restaurant", (2, 2.4)),
        ("Falkenstein Castle", (9, 1)),
        ("Oceanographic Museum", (1, 9)),
        ("Keller Forum", (3, 9)),
        ("Saint Ursula's Church", (7, 7)),
        ("Sensoji Temple", (8, 8)),
        ("浅草寺", (8, 8)),
        ("main station", (12, 0)),
        ("Slumber Wexheim Hauptbahnhof", (12.5, 0)),
        ("Kaffeebohne Ulmenweg", (15, 1)),
        ("Sauerbratenpalast", (4, 1)),
        ("Cafe Lindenhof", (4, 9)),
    ],
)
def test_it_is_sure_of(index, text, spot):
    assert index.find(Query(text)).sure.position == at(*spot)


@pytest.mark.parametrize(
    "text",
    [
        *("Cologne Cathedral", "Birkenfeld", "Seeblick", "the lighthouse", "Pier 19", "Louvre"),
        *("Kaffeebohne", "Slumber", "the museum", "Goethe", "Castle Gardens", "the", "", "?!"),
    ],
)
def test_it_does_not_guess(index, text):
    assert index.find(Query(text)).sure is None


def test_namesakes_are_offered_and_the_context_tells_them_apart(index):
    assert len(index.find(Query("Kaffeebohne")).candidates) == 2
    assert index.find(Query("Kaffeebohne", "on Ulmenweg")).sure.position == at(15, 1)
    assert index.find(Query("Kaffeebohne", near=at(0, 1))).sure.position == at(1, 1)
    assert index.find(Query("Eulentor", "FOOD")).sure.category == "Restaurant"


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Eulentor and Rathaus", [("Eulentor", ""), ("Rathaus", "")]),
        ("Eulentor, Rathaus, Wexheim", [("Eulentor", ""), ("Rathaus", "")]),
        ("Eulentor for the view", [("Eulentor", "for the view")]),
        ("Rathaus and a long rest", [("Rathaus", "a long rest")]),
        (
            "we could look at the Eulentor some time",
            [("Eulentor", "we could look at the Eulentor some time")],
        ),
        ("Eulentor (old), Rathaus", [("Eulentor", "(old), Rathaus"), ("Rathaus", "")]),
        ("Sauerbratenpalast / Eulentor", [("Sauerbratenpalast", ""), ("Eulentor", "")]),
        ("Louve & Roses", []),
        ("Wexheim", []),
    ],
)
def test_a_line_may_hold_two_places_or_further_words(index, text, found):
    line = Draft(f"- Rathaus\n- {text}".encode(), "list").lines[1]
    parts = look_up(line, index)
    assert [(part.name, part.place.note) for part in parts if part.match] == found
    assert len({part.id for part in parts}) == len(parts)


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("Ulmenstraße 4", (1, 1)),
        ("Ulmenstr. 4b, Wex", (1, 2)),
        ("Ulmen Strasse 12", (1, 3)),
        ("9 High St, 11111 Wex", (2, 1)),
        ("High Street, 9, Oxby", (3, 1)),
        ("9 High Street", None),
        ("Ulmenstraße 5", None),
        ("Ulmenstraße 4, 99999 Far", None),
    ],
)
def test_addresses(text, position):
    streets = {
        "Ulmenstraße": [("4", 1, 1, "11111 Wex"), ("4 B", 1, 2, ""), ("10-14", 1, 3, "")],
        "High Street": [("9", 2, 1, "11111 Wex"), ("9", 3, 1, "Oxby")],
    }
    match = AddressIndex(streets).find(Query(text)).sure
    assert (match and match.position) == position


def test_a_match_on_a_map_brings_its_hours_category_and_link():
    finder = MapFinder(PreparedMap(read_map(town_map())).whole())
    museum = finder.find(Query("clock museum")).sure
    assert (museum.hours, museum.category) == ("Mo-Su 10:00-17:00", "Museum")
    assert museum.link == "https://museum.example"
    assert finder.find(Query("Old Minster")).sure.category == "Cathedral"
    assert finder.find(Query("18 Mill Lane")).sure.position == at(6, 1.1)
    for text in ("hotel du pont", "PONT", "hotle pont"):
        assert finder.find(Query(text)).candidates[0].name == "Hôtel du Pont"


def test_a_servers_answers_are_judged_as_a_maps_are(tmp_path):
    def place(name, key, value, lat=48.0, **more):
        return {"name": name, "osm_key": key, "osm_value": value, "lat": lat, "lon": 11.0, **more}

    places = [
        place("Eulentor", "highway", "bus_stop", 48.001),
        place("Eulentor", "historic", "city_gate"),
        place("Scalinata Alta", "tourism", "attraction", 48.01, **{"name:en": "Spanish Steps"}),
        place("Kaiser Imbiss", "amenity", "fast_food", 48.02),
        place("Far Castle", "historic", "castle", 52.0),
        {"street": "Ringweg", "housenumber": "4", "lat": 48.03, "lon": 11.0},
    ]
    with stand_in(photon(places)) as (address, _):
        geocoder, box = PhotonGeocoder(address, tmp_path, 0), Box(10.5, 47.5, 11.5, 48.5)
        finder = OnlineFinder(geocoder, box)
        assert finder.find(Query("Eulentor")).sure.category == "Gate or wall"
        for text in ("Spanish Steps", "Scalinata Alta"):
            assert finder.find(Query(text)).sure.position == (48.01, 11.0)
        assert finder.find(Query("Ringweg 4")).sure.position == (48.03, 11.0)
        doubtful = finder.find(Query("Kaiser Wilhelm Monument"))
        assert (doubtful.is_sure, len(doubtful.candidates)) == (False, 1)
        assert not finder.find(Query("Far Castle")).candidates
        assert OnlineFinder(geocoder, box, may_leave=True).find(Query("Far Castle")).sure


def test_the_aachen_note_has_no_wrong_match_and_few_questions(data):
    file = read_map(data / "streets/aachen.osm.pbf")
    lines = readers.read(data / "names/aachen-note.txt", map_file=file)[1].lines
    with (data / "names/aachen-note-answers.csv").open() as answers:
        right = [
            (int(a["line"]), (float(a["lat"]), float(a["lon"])))
            for a in csv.DictReader(answers)
            if a["lat"]
        ]
    found = [line for line in lines if line.match]
    assert len(found) >= 20
    for line in found:
        assert any(
            row == line.row and km_between(spot, line.match.position) < 0.1 for row, spot in right
        )
    hotel = MapFinder(PreparedMap(file).whole()).find(Query("ibis Aachen Hauptbahnhof")).sure
    assert hotel.category == "Hotel"


def index_of(*objects):
    return NameIndex(
        feature_of(dict(tag.split("=") for tag in tags.split()) | {"name": name}, position)
        for name, position, tags in objects
    )


def parts_of(note, index):
    return [part for line in Draft(note.encode(), "list").lines for part in look_up(line, index)]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Eulentor, Kaffeebohne", ["Eulentor", "Kaffeebohne"]),
        ("Far Rathaus looks like Eulentor they say", ["Far Rathaus", "Eulentor"]),
    ],
)
def test_a_doubtful_name_beside_a_sure_one_is_listed_whole(index, text, names):
    assert [part.name for part in parts_of(f"- Louve\n- {text}", index)[1:]] == names


def test_fame_does_not_outweigh_a_name_that_fits_as_well():
    church = "amenity=place_of_worship religion=christian"
    index = index_of(
        ("Wex", at(0, 0), "place=city"),
        ("Dom", at(0, 0), f"{church} building=cathedral alt_name=Wex_Marienkirche {FAMOUS}"),
        ("Marienkirche", at(20, 0), f"{church} tourism=attraction"),
        ("Gardens of the Café Bleu", at(5, 5), "leisure=park wikidata=Q3"),
        ("Café Bleu", at(5, 6), "amenity=cafe"),
        ("Ostdorf", at(40, 40), "place=suburb"),
        ("Kloster St. Alfons", at(41, 40), "amenity=monastery"),
    )
    assert index.find(Query("Marienkirche")).sure is None
    assert index.find(Query("Café Bleu")).sure.category == "Cafe"
    assert index.find(Query("Ostdorf Abbey")).sure is None


@pytest.mark.parametrize(
    ("note", "is_sure"),
    [
        ("Day trip to Cologne:\n- the cathedral", False),
        ("Food:\n- Cathedral (Cologne)", False),
        ("Food:\n- Cathedral, Maastricht", False),
        ("Cologne:\n- Cathedral (Aachen)", True),
        ("Day trip from Cologne:\n- Cathedral (Gothic, Nice)", True),
    ],
)
def test_a_line_for_another_town_is_asked_about(note, is_sure):
    index = index_of(("Dom", (50.775, 6.084), "amenity=place_of_worship building=cathedral"))
    (part,) = parts_of(f"My trip\n\n{note}", index)
    assert (bool(part.match), len(part.candidates)) == (is_sure, 1)


def test_a_parish_church_is_not_surely_the_cathedral_of_its_saint():
    church = "amenity=place_of_worship religion=christian building=church"
    index = index_of(("Église Saint-Nicolas", at(0, 0), church))
    assert index.find(Query("Saint Nicholas Church")).sure
    finding = index.find(Query("Saint Nicholas Cathedral"))
    assert finding.candidates
    assert finding.sure is None
