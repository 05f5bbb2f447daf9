"""What is chosen from a map alone."""

import pytest
from essentials import ESSENTIALS, missed_essentials, statues_in, two_days
from land import km, known, land, map_of, road, square

from toplanner import Day, InputError, export, read_map, read_sights, read_trip, solve
from toplanner.maps import osm_files, prepared_map
from toplanner.maps.box import km_between
from toplanner.maps.destinations import Destination
from toplanner.readers.map_sights import trip_on
from toplanner.trips.explanation.passing import passed_on
from toplanner.trips.model.itinerary import Solved

SEARCH = {"method": "search", "iterations": 2000, "threads": 1}
BRIDGE = {"highway": "construction", "construction": "primary", "bridge": "yes"}


@pytest.fixture(scope="module")
def varied():
    points = {
        (0, 0.02): known("Great Library", 9, amenity="library"),
        (0.4, 0.02): {"name": "Branch Library", "amenity": "library"},
        (0.8, 0.02): known("Old Baths", amenity="public_bath"),
        (1.2, 0.02): known("Market Hall", amenity="marketplace", shop="mall"),
        (1.6, 0.02): {"name": "High Force", "waterway": "waterfall"},
        (2, 0.02): known("The Eye", attraction="big_wheel"),
        (2.4, 0.02): known("Town Pool", historic="building", leisure="sports_centre"),
        (2.8, 0.02): known("Fountain of Ducks", amenity="fountain"),
        (3.2, 0.02): known("Fountain of Coins", 16, amenity="fountain", tourism="attraction"),
        (4, 0.5): {"name": "Crown Jewels", "tourism": "attraction", "fee": "yes"},
        (4.01, 0.5): {"name": "Throne Room", "tourism": "attraction"},
        (6, 0.5): known("Funland Wheel", attraction="big_wheel"),
        (6.01, 0.5): known("Ghost Train", attraction="dark_ride", tourism="attraction"),
        (8.1, 3.1): {"name": "Ranger's Hut", "tourism": "information", "information": "office"},
        (5, 2): known("Holy Family", 9, building="basilica", construction="yes", fee="26 EUR"),
        (4.02, 0.52): known("Royal Armoury", tourism="museum"),
        (7, 1.5): known("Picture Wing", tourism="museum"),
        (0, 6): known("Far Peak", natural="peak"),
        (0.1, 0.5): known("Town Hill", natural="peak"),
    }
    ways = [
        road(8),
        (square(4, 0.5, 0.2), known("Royal Palace", 6, historic="castle")),
        (square(6, 0.5, 0.4), {"name": "Funland", "tourism": "theme_park"}),
        (square(7, 1.5, 0.2), known("Great Museum", 9, tourism="museum")),
        (square(2, 1.5, 0.3), known("Poets' Rest", landuse="cemetery")),
        (square(11, 6, 6), {"name": "Wild Park", "boundary": "national_park"}),
        (square(4, 3, 1), {"name": "Old Quarter", "heritage": "1", "boundary": "protected_area"}),
        ([(1, 2), (1, 2.1)], known("Iron Bridge", 9, start_date="1890", **BRIDGE)),
        ([(2, 2), (2, 2.1)], known("Future Bridge", 9, **BRIDGE)),
        ([(3, 2), (3, 2.1)], known("Coast Road", 9, highway="primary", bridge="yes")),
    ]
    return map_of(points, ways)


def test_what_tags_make_famous_is_a_stop_and_what_is_small_is_none(varied):
    places = {place.name: place for place in read_sights(varied)}
    assert {name: place.category for name, place in places.items() if place.role != "skip"} == {
        "Great Library": "Library",
        "Old Baths": "Baths",
        "Market Hall": "Market",
        "High Force": "Waterfall",
        "The Eye": "Big wheel",
        "Fountain of Coins": "Statue or fountain",
        "Royal Palace": "Castle or palace",
        "Crown Jewels": "Attraction",
        "Funland": "Theme park",
        "Poets' Rest": "Cemetery",
        "Wild Park": "National park",
        "Old Quarter": "Historic quarter",
        "Iron Bridge": "Bridge",
        "Holy Family": "Cathedral",
        "Royal Armoury": "Museum",
        "Great Museum": "Museum",
        "Far Peak": "Mountain",
        "Town Hill": "Viewpoint",
    }
    assert [name for name, place in places.items() if place.role] == ["Fountain of Ducks"]
    assert places["Wild Park"].position == km(8.1, 3.1)


def test_small_things_are_pointed_out_once_on_the_leg_that_passes_them(varied):
    trip = read_trip(varied, tours=2, start=km(0, 0))
    assert "Fountain of Ducks" not in trip.places.labels
    stops = ("The Eye", "Fountain of Coins"), ("Royal Palace",)
    days = [Day(stops=own) for own in stops]
    trip = trip.with_settings(days=days)
    plan = Solved(trip, solve(trip, **SEARCH))
    assert (passed_on(plan, 0), passed_on(plan, 1)) == ({1: ["Fountain of Ducks"]}, {})
    assert passed_on(Solved(trip.with_settings(mode="drive"), plan.itinerary), 0) == {}
    assert export(trip, plan.itinerary, "html").decode().count("passing Fountain of Ducks") == 1


def test_what_is_gone_into_gets_time_and_hours_and_what_is_looked_at_needs_none(varied):
    trip = read_trip(varied, usual_hours=True, start="fountain of ducks")
    found = {p.name: (trip.visit(k), trip.hours_of(p)) for k, p in enumerate(trip.places)}
    assert found["Crown Jewels"] == (45, "09:00-18:00")
    assert (found["Fountain of Coins"], found["Town Hill"]) == ((10, ""), (40, ""))
    assert trip.start.position == km(2.8, 0.02)


def test_a_famous_sight_that_stands_alone_is_not_the_start():
    points = {(k / 5, 0.02): known(f"Church {k}", amenity="place_of_worship") for k in range(3)}
    points[3, 5] = known("Great Castle", 16, historic="castle", tourism="attraction")
    assert read_trip(map_of(points, [road(3)])).start.name.startswith("Church")


def test_names_and_articles_are_in_the_users_language_where_the_map_has_it(varied):
    def library(language):
        return next(p for p in read_sights(varied, language=language) if p.category == "Library")

    german, english = library("de"), library("en")
    assert (german.name, german.matched) == ("Great Library in de", "Great Library")
    assert (english.name, english.matched) == ("Great Library", "")
    assert "/Special:GoToLinkedPage/dewiki,enwiki,itwiki/Q" in german.article
    assert (
        library("").article
        == library("it").article
        == "https://it.wikipedia.org/wiki/Great_Library"
    )
    with pytest.raises(InputError, match="a code such as en"):
        library("English")


@pytest.mark.parametrize("favour", ["score", "highlights"])
def test_one_famous_place_outweighs_a_whole_day_of_minor_ones(favour):
    church = {"amenity": "place_of_worship"}
    points = {(k / 100, 0.02): known(f"Church {k}", **church) for k in range(40)}
    points[11, 0.02] = known("Great Abbey", 16, tourism="attraction", **church)
    trip = read_trip(map_of(points, [road(11)]), start=km(0, 0), tmax=330, favour=favour)
    assert [stop.name for stop in solve(trip, **SEARCH).tours[0].stops] == ["Great Abbey"]


def test_a_region_gets_sights_from_all_over_it_and_a_city_only_its_own():
    file = read_map(land(city=150, towns=3))

    def towns(trip):
        return {round(km_between(km(0, 0), place.position) / 30) for place in trip.places}

    def destination(east, reach):
        return Destination("There", "region", "", "IT", "Italy", km(east, 0), reach, km(0, 0))

    region = trip_on(file, destination(45, 50))
    assert (towns(region), len(region.places), region.uses_map) == ({0, 1, 2, 3}, 100, True)
    # A gazetteer's point for a city may lie far from what there is to see.
    city = trip_on(file, destination(-12, 0))
    assert towns(city) == {0}
    assert km_between(city.start.position, km(0.7, 0.2)) < 0.7
    assert (trip_on(file).name, towns(trip_on(file))) == ("Urbs", {0})
    assert towns(trip_on(read_map(land(towns=3)))) == {1, 2, 3}


def test_a_region_that_is_too_large_for_its_streets_keeps_its_sights(monkeypatch):
    file = read_map(land(towns=3))
    monkeypatch.setattr(prepared_map, "SMALL_BYTES", 0)
    monkeypatch.setattr(prepared_map, "MOST_AREA_BYTES", 10)
    trip = trip_on(
        file, Destination("There", "region", "", "IT", "Italy", km(60, 0), 50, km(30, 0))
    )
    assert (len(trip.places), trip.settings.map) == (18, None)


def test_the_nodes_of_a_large_map_are_found_on_disk(monkeypatch, tmp_path):
    monkeypatch.setattr(osm_files, "MOST_IN_MEMORY", 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (path := tmp_path / "land.osm.pbf").write_bytes(map_of({}, [road(2)]))
    ways = (item for item in osm_files.located_objects_in(path) if item.is_way())
    assert [(way.nodes[2].lat, way.nodes[2].lon) for way in ways] == [km(0, 0)]
    assert list(tmp_path.glob("*/nodes"))


@pytest.mark.parametrize("city", ESSENTIALS)
def test_two_days_hold_a_citys_essentials(data, city):
    plan = two_days(
        data / f"streets/{city}.osm.pbf", **SEARCH | {"iterations": 20_000}, time_limit=300
    )
    assert len(missed_essentials(plan, ESSENTIALS[city])) <= 0.15 * len(ESSENTIALS[city])
    assert statues_in(plan) <= len(plan.itinerary.visited) / 5
