import pytest
from servers import nominatim, stand_in

from toplanner.errors import ServiceError
from toplanner.readers.draft import Draft
from toplanner.readers.interpret import Choices
from toplanner.travel.geocoding import Geocoder


def test_answers_are_cached_also_empty_ones(tmp_path):
    with stand_in(nominatim) as (address, seen):
        for _ in range(2):
            finder = Geocoder(address, tmp_path, 0)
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
        finder = Geocoder(address, tmp_path)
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
                Geocoder(address, tmp_path, 0).search(str(status))
    assert len(seen) == 2


def test_rows_with_only_an_address_take_confirmed_positions():
    data = b"name,address,score\nA,Via Giulia 1,5\nB,,3\n"
    assert Draft(data, "x").unlocated == {2: "Via Giulia 1", 3: "B"}
    draft = Draft(data, "x", Choices(located={2: (41.9, 12.5)}))
    assert [(p.name, p.position, p.score) for p in draft.trip.places] == [("A", (41.9, 12.5), 5)]
    assert draft.unlocated == {3: "B"}
