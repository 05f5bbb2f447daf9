"""A case for each option that describes a trip, with an outcome that is worked out by hand."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import openpyxl
from town import at, town_feed, town_map

from toplanner import export, read_trip, solve

#: All three sights lie on the x axis. Together they score 29, in a round trip of length 10.
LINE = """\
name,x,y,score,role,category,cost,hours,mine
Home,0,0,0,start,,,,0
Art,1,0,10,,Museum,8,09:00-18:00,1
Bay,2,0,7,,Park,2,,2
Cave,-3,0,12,,museum,5,Tu-Su 00:00-24:00,3
"""
#: With 6 for each of two days, a night at the Inn gives Art and Bay, and one at the Lodge gives Cave.
ROAD = """\
name,x,y,score,role,cost
Home,0,0,0,start,
Inn,4,0,0,hotel,50
Lodge,-4,0,0,hotel,
Art,2,0,10,,
Bay,5,0,7,,
Cave,-5,0,12,,
"""
MONDAY = "2027-05-03"
#: TSPLIB rounds the distance of √2 to 1.
ROUNDED = """\
NAME : two
TYPE : OP
DIMENSION : 2
COST_LIMIT : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 1
NODE_SCORE_SECTION
1 0
2 5
DEPOT_SECTION
1
-1
EOF
"""


def write_files(folder):
    ends = "name,lat,lon,score,visit,role\nWest,{},{},0,0,start\n{},{},{},1,0,\n"
    texts = {
        "line.csv": LINE,
        "road.csv": ROAD,
        "towns.csv": "name,lat,lon,role\nA,48.137,11.575,start\nHut,48.14,11.58,hotel\n"
        "B,49.453,11.078,\n",
        "two.oplib": ROUNDED,
        # The two ends of a straight street are 2 km apart.
        "street.csv": ends.format(*at(0, 0), "East", *at(10, 0)),
        "minster.csv": ends.format(*at(0, 0), "Old Minster", *at(1.2, 1.2)),
        "sun.csv": "name,lat,lon,role,hours\nInn,50,20,start,\nPark,50.001,20,,sunrise-sunset\n",
        "museum.csv": "name,lat,lon,role,score\nInn,50,20,start,0\nToy Museum,50.001,20,,5\n",
        "times.csv": ",West,East\nWest,0,3\nEast,4,0\n",
        "food.csv": "name,x,y,score,role,category\nHome,0,0,0,start,\nInn,1,0,3,,Restaurant\n"
        "Grill,2,0,4,,Restaurant\n",
        "near.csv": "name,lat,lon,role\nInn,50,20,start\nA,50.01,20,\nB,49.99,20,\n",
        "comma.csv": "name;x;y;score;role\nHome;0;0;0;start\nArt;1;0;1,250;\n",
    }
    for name, text in texts.items():
        (folder / name).write_text(text, "utf-8")
    (folder / "koi.csv").write_bytes("name,x,y\nЯ,0,0\n".encode("mac_cyrillic"))
    (folder / "town.osm.pbf").write_bytes(town_map())
    (folder / "bus.zip").write_bytes(town_feed())
    book = openpyxl.Workbook()
    for sheet, name in ((book.active, "Art"), (book.create_sheet("Second"), "Bay")):
        sheet.append(["name", "x", "y"])
        sheet.append([name, 0, 0])
    book.save(folder / "book.xlsx")
    assumed = read_trip(folder / "museum.csv", usual_hours=True)
    (folder / "assumed.json").write_bytes(export(assumed, solve(assumed), "json"))
    free = read_trip(folder / "near.csv", free_days=True)
    (folder / "free.json").write_bytes(export(free, solve(free), "json"))
    road = read_trip(folder / "road.csv", road_trip=True)
    (folder / "road.json").write_bytes(export(road, solve(road), "json"))
    towns = read_trip(folder / "towns.csv", road_trip=True, towns=True)
    (folder / "towns.json").write_bytes(export(towns, solve(towns), "json"))
    line = read_trip(folder / "line.csv")
    for name in ("plain", "spread", "parties"):
        trip = replace(line, name=name).with_settings(**{name: True})
        (folder / f"{name}.json").write_bytes(export(trip, solve(trip), "json"))


def score(plan):
    return plan["score"]


def time(plan):
    return round(sum(tour["duration"] for tour in plan["tours"]), 2)


def minutes(plan):
    return round(time(plan))


def days(plan):
    return [[stop["name"] for stop in tour["stops"]] for tour in plan["tours"]]


def begins(name):
    def when(plan):
        return next(
            s["begin"] for tour in plan["tours"] for s in tour["stops"] if s["name"] == name
        )

    return when


def lines(plan):
    return [ride["line"] for tour in plan["tours"] for ride in tour.get("rides", ())]


def nights(plan):
    return [tour["end"]["name"] for tour in plan["tours"][:-1]]


def busy_days(plan):
    return sum(map(bool, days(plan)))


class Case(NamedTuple):
    """With `option` added to `base`, and not without it, `measure` of the plan is `expected`."""

    option: str
    base: str
    measure: Callable
    expected: object

    @property
    def flag(self):
        return self.option.split()[0]


#: By the setting's name in the table of settings.
FOR_SETTINGS = {
    "tours": [
        Case("--tours 2", "line.csv --tmax 6", score, 29),
        Case("-m 2", "line.csv --tmax 6", score, 29),
    ],
    "tmax": [Case("--tmax 4", "line.csv", score, 17)],
    "start": [Case("--start cave", "line.csv", score, 17)],
    "end": [Case("--end 2,0", "line.csv", time, 8)],
    "metric": [Case("--metric euclidean", "two.oplib", time, 2.83)],
    "speed": [
        Case("--speed 2", "line.csv", time, 5),
        Case("--speed cycle", "street.csv --detour 1", minutes, 16),
    ],
    "detour": [Case("--detour 1.5", "line.csv", time, 15)],
    "visit": [
        Case("--visit 2", "line.csv", time, 16),
        Case("--visit auto", "line.csv --skip Art", time, 10 + 45 + 90),
    ],
    "truncate": [Case("--truncate 0", "two.oplib --metric euclidean", time, 2)],
    "weights": [Case("--weight MUSEUM=2", "line.csv", score, 51)],
    "date": [Case(f"--date {MONDAY}", "line.csv", score, 17)],
    "day_start": [Case("--day-start 19:00", "line.csv", score, 19)],
    "parties": [
        Case("--parties", f"line.csv -m 2 --date {MONDAY}", score, 17),
        Case("--no-parties", f"parties.json -m 2 --date {MONDAY}", score, 29),
    ],
    "days": [
        Case("--day 1.tmax=2", "line.csv", score, 10),
        Case("--day 1.day-start=19:00", "line.csv", score, 19),
        Case("--day 1.start=-3,0", "line.csv", time, 7),
        Case("--day 1.end=2,0", "line.csv", time, 8),
    ],
    "lunch": [Case("--break 5@09:00-09:05", "line.csv", time, 15)],
    "pace": [Case("--pace relaxed", "line.csv", time, 14)],
    "favour": [Case("--favour highlights", "line.csv --tmax 6", days, [["Cave"]])],
    "spread": [
        Case("--spread", "line.csv -m 2 --skip Cave --visit 60", busy_days, 2),
        Case("--no-spread", "spread.json -m 2 --skip Cave --visit 60", busy_days, 1),
    ],
    "budget": [Case("--budget €7", "line.csv", score, 19)],
    "at_most": [Case("--at-most MUSEUM=1", "line.csv", score, 19)],
    "at_least": [Case("--at-least park=1", "line.csv --tmax 8", score, 17)],
    "plain": [
        Case("--plain", f"line.csv --date {MONDAY} --budget 2", score, 29),
        Case("--no-plain", "plain.json --budget 7", score, 19),
    ],
    # The sun sets there at about 15:40, which is 14:40 in London.
    "timezone": [
        Case("--timezone Europe/London", "sun.csv --date 2027-12-21 --day-start 14:30", score, 0)
    ],
    "parking": [Case("--parking 5", "street.csv --detour 1 --speed 60", minutes, 9)],
    "usual_hours": [
        Case("--usual-hours", "museum.csv --day-start 18:00", score, 0),
        Case("--no-usual-hours", "assumed.json --day-start 18:00", score, 5),
    ],
    "mode": [Case("--mode cycle", "street.csv --detour 1", minutes, 16)],
    "map": [Case("--map town.osm.pbf", "street.csv", minutes, 53)],
    "gtfs": [
        Case("--gtfs bus.zip", "street.csv --map town.osm.pbf --date 2023-06-05", lines, ["7", "7"])
    ],
    "max_km": [Case("--max-km 6", "line.csv", score, 17)],
    "max_travel": [Case("--max-travel 2", "line.csv --speed 2", score, 17)],
    "evening": [Case("--evening 19:00-22:00", "line.csv --when Bay=evening", score, 29)],
    "meals": [
        Case("--meals", "food.csv", score, 4),
        Case("--no-meals", "food.csv --evening 17:00-17:01", score, 7),
    ],
    "now": [Case("--now 1@09:06", "line.csv --tmax 10", score, 17)],
    "free_days": [
        Case("--free-days", "near.csv -m 2 --spread --visit 60", busy_days, 1),
        Case("--no-free-days", "free.json -m 2 --spread --visit 60", busy_days, 2),
    ],
    "road_trip": [
        Case("--road-trip", "road.csv -m 2 --tmax 6", nights, ["Inn"]),
        Case("--no-road-trip", "road.json -m 2 --tmax 6", score, 10),
    ],
    "min_nights": [Case("--min-nights 2", "road.json -m 3 --tmax 9", score, 22)],
    "nights": [Case("--night 1=lodge", "road.json -m 2 --tmax 6", score, 12)],
    "towns": [
        Case("--towns", "towns.csv --road-trip -m 2 --speed 60 --tmax 300", score, 1),
        Case("--no-towns", "towns.json -m 2 --speed 60 --tmax 300", score, 0),
    ],
    "night_price": [
        Case("--night-price 60", "road.json -m 2 --tmax 6 --skip Bay --budget 50", score, 10)
    ],
}
#: For the options that change the places or the travel times, and have no row in that table.
OTHERS = [
    Case("--column score=mine", "line.csv", score, 6),
    Case("--keep name=Bay", "line.csv --keep name=Home", score, 7),
    Case("--sheet Second", "book.xlsx", days, [["Bay"]]),
    Case("--encoding mac_cyrillic", "koi.csv", days, [["Я"]]),
    Case("--decimal .", "comma.csv", score, 1250),
    Case("--estimate", "minster.csv --map town.osm.pbf", lambda plan: plan["score"] > 10, True),
    Case("--matrix times.csv", "street.csv", time, 7),
    Case("--osrm {server}", "street.csv", time, 10),
    Case("--must Cave", "line.csv --tmax 6", score, 12),
    Case("--hotel Art", "road.json -m 2 --tmax 4", nights, ["Art"]),
    Case("--hotel Home", "road.json -m 2 --tmax 4", nights, ["Home"]),
    Case("--skip Art", "line.csv", score, 19),
    # Day 1 passes Cave and nothing else, and day 2 has time for Cave or for the other two.
    Case("--fix Cave=2", "line.csv -m 2 --tmax 6 --day 1.start=-4,0 --day 1.tmax=4", score, 12),
    Case("--book Bay=1@10:30", "line.csv", begins("Bay"), 90),
    Case("--stop 1=Art", "line.csv --stop 1=Cave", days, [["Cave", "Art"]]),
    Case("--when Bay=afternoon", "line.csv", begins("Bay"), 180),
    Case("--group pair=Cave", "line.csv --tmax 7 --group pair=Bay", score, 10),
    Case("--at Cave", "line.csv --tmax 10 --now 1@09:06", score, 12),
    Case("--done Art", "line.csv --budget 10", score, 7),
    Case("--done Art", "line.csv -m 2 --now 2@10:00 --done Bay --max-km 10", time, 7),
    Case("--done 1=Cave", "line.csv -m 2 --now 2@10:00 --max-km 10", score, 17),
    Case("--anyway", "line.csv --tmax 4 --stop 1=Cave", days, [["Cave"]]),
]
CASES = [*(case for cases in FOR_SETTINGS.values() for case in cases), *OTHERS]
