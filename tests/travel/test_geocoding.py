import threading
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs, urlsplit

import pytest
from servers import nominatim, photon, stand_in

from toplanner import config
from toplanner.errors import ServiceError
from toplanner.travel import geocoding
from toplanner.travel.geocoding import NominatimGeocoder, PhotonGeocoder, Scope
from toplanner.travel.vicinity import vicinity

ROME = [(41.89, 12.48), (41.91, 12.45), (41.88, 12.51)]


def test_answers_are_cached_also_empty_ones(tmp_path):
    with stand_in(nominatim) as (address, seen):
        for _ in range(2):
            finder = NominatimGeocoder(address, tmp_path, 0)
            assert finder.search("Via Giulia")[0].position == pytest.approx((41.9, 12.48))
            assert finder.search("nowhere") == []
    assert len(seen) == 2
    assert seen[0].headers["User-Agent"].startswith("toplanner/")


def test_requests_keep_their_distance(tmp_path, monkeypatch):
    clock = [0.0]
    limiter = "geopy.extra.rate_limiter.RateLimiter"
    monkeypatch.setattr(f"{limiter}._clock", lambda _: clock[0])
    monkeypatch.setattr(
        f"{limiter}._sleep", lambda _, seconds: clock.__setitem__(0, clock[0] + seconds + 1e-6)
    )
    with stand_in(nominatim) as (address, _):
        finder = NominatimGeocoder(address, tmp_path)
        for text in "abc":
            finder.search(text)
    assert clock[0] >= 2


@pytest.mark.parametrize(
    ("status", "cause"), [(403, "refuses"), (429, "too many"), (200, "cannot be used")]
)
def test_a_refusal_is_explained_and_neither_retried_nor_cached(tmp_path, status, cause):
    with stand_in(nominatim) as (address, seen):
        for _ in range(2):
            with pytest.raises(ServiceError, match=cause):
                NominatimGeocoder(address, tmp_path, 0).search(str(status))
    assert len(seen) == 2


def test_a_dropped_connection_is_not_retried(tmp_path):
    with (
        stand_in(lambda *_: None) as (address, seen),
        pytest.raises(ServiceError, match="cannot be reached"),
    ):
        NominatimGeocoder(address, tmp_path, 0).search("a")
    assert len(seen) == 1


@pytest.mark.parametrize(
    ("status", "wait", "told"),
    [(429, "3600", "60 min"), (503, "600", "10 min"), (429, "9" * 400, "1440 min")],
    ids=["429", "503", "for ever"],
)
def test_a_named_wait_is_kept_by_refusing(tmp_path, status, wait, told):
    def answer(path, query):
        return (
            nominatim(path, query) if query["q"] == ["a"] else (status, b"", ("Retry-After", wait))
        )

    with stand_in(answer) as (address, seen):
        finder = NominatimGeocoder(address, tmp_path, 0)
        cached = finder.search("a")
        for text in "bc":
            with pytest.raises(ServiceError, match=f"Try again in {told}"):
                finder.search(text)
        assert finder.search("a") == cached
    assert len(seen) == 2


def test_searches_go_on_once_the_wait_is_over(tmp_path):
    replies = iter([(429, b"", ("Retry-After", "Fri, 31 Dec 1999 23:59:59 GMT")), (200, [])])
    with stand_in(lambda *_: next(replies)) as (address, _):
        finder = NominatimGeocoder(address, tmp_path, 0)
        with pytest.raises(ServiceError, match="too many"):
            finder.search("a")
        assert finder.search("a") == []


def test_an_answer_that_drips_is_given_up(tmp_path, monkeypatch):
    given_up = threading.Event()

    def drip():
        while not given_up.wait(0.01):
            yield b" "

    with stand_in(lambda *_: (200, drip())) as (address, _):
        finder = NominatimGeocoder(address, tmp_path, 0)
        monkeypatch.setattr(geocoding, "ANSWER_SECONDS", 0.2)
        with pytest.raises(ServiceError, match="in time"):
            finder.search("a")
        given_up.set()


def test_nobody_waits_long_behind_other_visitors(tmp_path, monkeypatch):
    waiting, go_on = threading.Event(), threading.Event()
    monkeypatch.setattr(geocoding, "QUEUE_SECONDS", 0.05)
    monkeypatch.setattr(
        "geopy.extra.rate_limiter.RateLimiter._acquire_request_slot",
        lambda _: (waiting.set(), go_on.wait(120)),
    )
    with stand_in(nominatim) as (address, seen), ThreadPoolExecutor() as visitors:
        finder = NominatimGeocoder(address, tmp_path)
        first = visitors.submit(finder.search, "a")
        waiting.wait(120)
        with pytest.raises(ServiceError, match="busy"):
            finder.search("b")
        go_on.set()
        assert first.result()
    assert len(seen) == 1


def test_the_trips_area_is_preferred_and_cached_apart(tmp_path):
    with stand_in(nominatim) as (address, seen):
        finder = NominatimGeocoder(address, tmp_path, 0)
        for near in (ROME, [*ROME, (41.9, 12.5)], [(48.85, 2.35)], ()):
            finder.search("Hotel Roma", Scope(vicinity(near)))
    queries = [parse_qs(urlsplit(request.path).query) for request in seen]
    assert [query.get("viewbox") for query in queries] == [
        ["12.3,41.7,12.7,42.1"],
        ["2.2,48.7,2.5,49.0"],
        None,
    ]
    assert not any("bounded" in query for query in queries)


@pytest.mark.parametrize(
    ("positions", "box"),
    [
        ([*ROME, (0, 0)], ((41.7, 12.3), (42.1, 12.7))),
        ([*ROME * 2000, (-33.9, 151.2), (40.7, -74)], ((41.7, 12.3), (42.1, 12.7))),
        ([(-16.85, 179.95), (-16.85, 179.96), (-16.85, -179.95)], ((-17, 179.8), (-16.7, 180))),
        ([(90, -180)], ((89.9, -180), (90, -179.9))),
        ([(float("nan"), 0), (500, 500)], None),
    ],
    ids=["outlier", "thousands", "date line", "pole", "no position"],
)
def test_the_area_is_where_most_places_are(positions, box):
    assert vicinity(positions) == box


DOME = {"name": "Hoher Dom", "name:en": "High Cathedral", "lat": 48.1, "lon": 11.1, "city": "Wex"}
DOME |= {"osm_key": "amenity", "osm_value": "place_of_worship", "osm_type": "W", "osm_id": 7}


@pytest.mark.parametrize("suffix", ["", "/", "/api", "/api/"])
def test_photon_is_asked_as_its_documentation_says(tmp_path, suffix):
    with stand_in(photon([DOME])) as (address, seen):
        finder = PhotonGeocoder(address + suffix, tmp_path, 0)
        (hit,) = finder.search("Dom & more", Scope(((48.0, 11.0), (48.2, 11.4)), True), "en")
    assert parse_qs(urlsplit(seen[0].path).query) == {
        "q": ["Dom & more"],
        "limit": ["10"],
        "lang": ["en"],
        "lat": ["48.1"],
        "lon": ["11.2"],
        "bbox": ["11.0,48.0,11.4,48.2"],
    }
    assert (hit.name, hit.position, hit.town) == ("High Cathedral", (48.1, 11.1), "Wex")
    assert hit.tags == {"amenity": "place_of_worship"}
    assert hit.link == "https://www.openstreetmap.org/way/7"


@pytest.mark.parametrize(
    "body",
    [
        b"<html>",
        [],
        {"features": [{}]},
        {"features": [{"properties": {}, "geometry": {"coordinates": [500, 500]}}]},
        {"features": [{"properties": None, "geometry": {"coordinates": [1, 2]}}]},
    ],
)
def test_an_answer_of_photon_that_is_not_as_documented_is_explained(tmp_path, body):
    with (
        stand_in(lambda *_: (200, body)) as (address, _),
        pytest.raises(ServiceError, match="cannot be used"),
    ):
        PhotonGeocoder(address, tmp_path, 0).search("a")


@pytest.mark.parametrize(
    ("photon_setting", "nominatim_setting", "server"),
    [
        (None, None, ("photon", "https://photon.komoot.io")),
        ("", None, None),
        ("own", "other", ("photon", "own")),
        (None, "other", ("nominatim", "other")),
        ("", "other", ("nominatim", "other")),
    ],
)
def test_the_operator_chooses_the_server(monkeypatch, photon_setting, nominatim_setting, server):
    for name, value in (("PHOTON", photon_setting), ("NOMINATIM", nominatim_setting)):
        monkeypatch.delenv(f"TOPLANNER_{name}", raising=False)
        if value is not None:
            monkeypatch.setenv(f"TOPLANNER_{name}", value)
    assert config.name_server() == server
