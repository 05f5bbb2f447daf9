import csv

import pytest

from toplanner.maps import extracts
from toplanner.maps.box import km_between
from toplanner.maps.destinations import find_destinations


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("Venice", "Venice, Veneto, Italy"),
        ("lisboa", "Lisbon, Portugal"),
        ("Москва", "Moscow, Russia"),
        ("Cesky Krumlov", "Český Krumlov, Jihočeský kraj, Czechia"),
        ("St Malo", "Saint-Malo, Bretagne, France"),
        ("Paris, Texas", "Paris, Texas, United States"),
        ("london ontario canada", "London, Ontario, Canada"),
        ("Springfield IL", "Springfield, Illinois, United States"),
        ("Amsterdm", "Amsterdam, North Holland, The Netherlands"),
        ("Edinborough", "Edinburgh, Scotland, United Kingdom"),
        ("Toledo", "Toledo, Castilla-La Mancha, Spain"),
        ("Bayern", "Bavaria, Germany"),
        ("the Lake District", "Lake District, United Kingdom"),
        ("Iceland", "Iceland"),
    ],
)
def test_the_likeliest_meaning_comes_first(text, title):
    assert find_destinations(text)[0].title == title


def test_namesakes_are_offered_too_but_not_towns_that_only_list_the_name():
    assert {"AR", "ES"} <= {found.country for found in find_destinations("Cordoba")}
    assert not {"Bordeaux", "Paris"} & {
        found.name for text in ("Porto", "Bali") for found in find_destinations(text)
    }


@pytest.mark.parametrize("text", ["", " ,, ", "zzqq", "'; DROP TABLE names; --", "qz" * 5000])
def test_a_text_that_names_no_place_finds_none(text):
    assert find_destinations(text) == []


def test_the_listed_destinations_are_right_at_the_first_offer(data):
    with open(data / "names" / "destinations.csv", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            first = find_destinations(row["typed"])[0]
            apart = km_between(first.position, (float(row["lat"]), float(row["lon"])))
            assert (first.country, apart < 60) == (row["country"], True), row["typed"]


@pytest.mark.parametrize(
    ("text", "region"), [("Kyoto", "Kansai"), ("Porto", "Porto"), ("Tuscany", "Centro")]
)
def test_the_first_map_is_of_the_destination(text, region):
    assert extracts.named(text)[0].region.startswith(region)


def test_a_region_with_no_known_towns_is_still_wider_than_a_city():
    assert find_destinations("Umbria")[0].km > 30


def test_a_tile_comes_before_a_whole_region():
    providers = [found.provider for found in extracts.named("Venice") if "Italy" in found.city]
    assert providers == ["Movisda", "Geofabrik"]
