"""Checks a plan's rides against a GTFS file, with the standard library and nothing of toplanner's."""

import csv
import datetime as dt
import io
import itertools
import math
import zipfile
from collections import defaultdict


def _seconds(text):
    hours, minutes, seconds = map(int, text.split(":"))
    return 3600 * hours + 60 * minutes + seconds


def _minutes_on_foot(a, b, speed):
    km = 111.2 * math.hypot(a[0] - b[0], (a[1] - b[1]) * math.cos(math.radians(a[0])))
    return 60 * km / speed


class FeedCheck:
    def __init__(self, file):
        self._zip = zipfile.ZipFile(file)
        self._stops, self._routes, self._trips = (
            {row[f"{kind}_id"]: row for row in self._rows(f"{kind}s")}
            for kind in ("stop", "route", "trip")
        )
        self._calls = defaultdict(list)
        for row in sorted(self._rows("stop_times"), key=lambda row: int(row["stop_sequence"])):
            self._calls[row["trip_id"]].append(row)

    def check(self, plan, first_day, positions, leaves=9 * 3600, speed=4.5):
        """`plan` is the JSON of `solve`, and `positions` the places'. Returns the count of rides."""
        for number, tour in enumerate(plan["tours"]):
            stops, free, at = tour["stops"], 0, None
            for leg in range(len(stops) + 1):
                rides = [ride for ride in tour.get("rides", ()) if ride["leg"] == leg]
                for first, second in itertools.pairwise(rides):
                    self._check_change(first, second)
                for ride in rides:
                    self._check_ride(ride, first_day + dt.timedelta(days=number), leaves)
                    walk = _minutes_on_foot(at, self._at(ride["board_id"]), speed) if at else 0
                    assert free + 0.9 * walk <= ride["depart"], ride
                    free, at = ride["arrive"], self._at(ride["alight_id"])
                assert free <= (stops[leg]["arrive"] if leg < len(stops) else tour["duration"])
                if leg < len(stops):
                    free, at = stops[leg]["leave"], positions[stops[leg]["index"]]
        return sum(len(tour.get("rides", ())) for tour in plan["tours"])

    def _check_change(self, first, second):
        """A change takes two minutes, unless the feed has a rule for its stops or their stations."""
        least = 120
        for field in ("parent_station", "stop_id"):
            ends = [
                self._stops[stop].get(field) for stop in (first["alight_id"], second["board_id"])
            ]
            for rule in self._rows("transfers"):
                if [rule["from_stop_id"], rule["to_stop_id"]] == ends:
                    given = {"1": 0, "2": int(rule.get("min_transfer_time") or 0), "3": math.inf}
                    least = given.get(rule["transfer_type"], least)
        assert round(60 * (second["depart"] - first["arrive"])) >= least, (first, second)

    def _check_ride(self, ride, date, leaves):
        trip, calls = self._trips[ride["trip_id"]], self._calls[ride["trip_id"]]
        route = self._routes[trip["route_id"]]
        assert ride["line"] == (route["route_short_name"] or route["route_long_name"])
        for end in ("board", "alight"):
            assert ride[end] == self._stops[ride[f"{end}_id"]]["stop_name"]
        times = tuple(round(leaves + 60 * ride[key]) for key in ("depart", "arrive"))
        assert any(
            times == (_seconds(on["departure_time"]) + shift, _seconds(off["arrival_time"]) + shift)
            for days in (-1, 0, 1)
            if self._runs(trip["service_id"], date + dt.timedelta(days=days))
            for shift in (86_400 * days + own for own in self._shifts(ride["trip_id"]))
            for k, on in enumerate(calls)
            if on["stop_id"] == ride["board_id"] and on.get("pickup_type") != "1"
            for off in calls[k + 1 :]
            if off["stop_id"] == ride["alight_id"] and off.get("drop_off_type") != "1"
        ), ride

    def _shifts(self, trip_id):
        first = _seconds(self._calls[trip_id][0]["departure_time"])
        return [
            start - first
            for row in self._rows("frequencies")
            if row["trip_id"] == trip_id
            for start in range(
                _seconds(row["start_time"]), _seconds(row["end_time"]), int(row["headway_secs"])
            )
        ] or [0]

    def _runs(self, service, date):
        day = f"{date:%Y%m%d}"
        for row in self._rows("calendar_dates"):
            if (row["service_id"], row["date"]) == (service, day):
                return row["exception_type"] == "1"
        return any(
            row["start_date"] <= day <= row["end_date"] and row[f"{date:%A}".lower()] == "1"
            for row in self._rows("calendar")
            if row["service_id"] == service
        )

    def _at(self, stop_id):
        return float(self._stops[stop_id]["stop_lat"]), float(self._stops[stop_id]["stop_lon"])

    def _rows(self, table):
        if f"{table}.txt" not in self._zip.namelist():
            return []
        return list(csv.DictReader(io.StringIO(self._zip.read(f"{table}.txt").decode("utf-8-sig"))))
