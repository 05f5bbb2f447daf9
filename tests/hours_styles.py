"""Writes a week of opening hours in the styles that people use. It shares no code with the reader."""

import json
from itertools import groupby

OSM = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"]
ENGLISH = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]


def random_week(rng):
    """Each weekday's spans in minutes. Some day runs past 13:00, which shows a 24-hour clock."""

    def day():
        opens = rng.randrange(6 * 60, 12 * 60, 15)
        closes = rng.randrange(13 * 60, 16 * 60, 15)
        evening = rng.randrange(17 * 60, 20 * 60, 30), rng.randrange(21 * 60, 28 * 60, 30)
        return rng.choice([((opens, closes),), (evening,), ((opens, closes), evening)])

    kinds = [day() for _ in range(rng.randint(1, 3))]
    week = [rng.choice([*kinds, ()]) for _ in range(7)]
    return week if any(week) else random_week(rng)


def h24(minutes, mark=":"):
    return f"{minutes // 60 if minutes == 1440 else minutes // 60 % 24:02}{mark}{minutes % 60:02}"


def h12(minutes, gap=" "):
    hour, minute = divmod(minutes % 1440, 60)
    return f"{hour % 12 or 12}:{minute:02}{gap}{'PM' if hour >= 12 else 'AM'}"


def short(minutes, mark, bare=""):
    return h24(minutes, mark).removesuffix(f"{mark}00") + bare * (minutes % 60 == 0)


def phrases(names, to, and_, span, closed, days="{}", between="; ", times_first=False, comma=", "):
    def listed(numbers):
        runs = [
            [n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])
        ]
        parts = [
            days.format(f"{names[run[0]]}{to}{names[run[-1]]}") if len(run) > 2 else names[day]
            for run in runs
            for day in (run[:1] if len(run) > 2 else run)
        ]
        return and_.join(filter(None, [comma.join(parts[:-1]), parts[-1]]))

    def write(week):
        parts = []
        for spans in dict.fromkeys(week):
            which = listed([day for day in range(7) if week[day] == spans])
            times = and_.join(span(*pair) for pair in spans)
            if spans:
                parts.append(f"{times} {which}" if times_first else f"{which} {times}")
            elif closed:
                parts.append(closed.format(which))
        return between.join(parts)

    return write


def google_span(opens, closes):
    first, last = h12(opens, "\u202f"), h12(closes, "\u202f")
    return f"{first[:-3] if first[-2:] == last[-2:] else first}\u2009–\u2009{last}"


def google_lines(week):
    times = (", ".join(google_span(*span) for span in spans) or "Closed" for spans in week)
    return [f"{name}: {text}" for name, text in zip(ENGLISH, times, strict=True)]


def google_periods(week):
    def point(day, minutes):
        return {
            "day": (day + 1 + minutes // 1440) % 7,
            "hour": minutes // 60 % 24,
            "minute": minutes % 60,
        }

    periods = [
        {"open": point(day, opens), "close": point(day, closes)}
        for day in range(7)
        for opens, closes in week[day]
    ]
    return json.dumps({"openNow": True, "periods": periods})


def by_weekday(week):
    times = ([{"open": h24(a), "close": h24(b)} for a, b in spans] for spans in week)
    return json.dumps(dict(zip(map(str.lower, ENGLISH), times, strict=True)))


def plain(opens, closes):
    return f"{h24(opens)}-{h24(closes)}"


TEXT_STYLES = {
    "osm": phrases(OSM, "-", ",", plain, "{} off", comma=","),
    "osm with commas": phrases(OSM, "-", ", ", plain, None, between=", "),
    "google": lambda week: ", ".join(google_lines(week)),
    "wikivoyage": phrases(
        ["M", "Tu", "W", "Th", "F", "Sa", "Su"], "–", " ", plain, None, between=", ", comma=" "
    ),
    "english": phrases(
        ENGLISH, " to ", " and ", lambda a, b: f"{h12(a)} to {h12(b)}", "closed on {}", between=". "
    ),
    "english, times first": phrases(
        [name[:3] for name in ENGLISH],
        "-",
        " & ",
        lambda a, b: f"{h12(a, '')}-{h12(b, '')}",
        "closed {}",
        times_first=True,
    ),
    "spanish": phrases(
        ["lunes", "martes", "miércoles", "jueves", "viernes", "sábados", "domingos"],
        " a ",
        " y ",
        lambda a, b: f"de {short(a, ':')} a {short(b, ':')} horas",
        "Cerrado: {}",
        "de {}",
        ". ",
    ),
    "french": phrases(
        ["lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi", "dimanche"],
        " au ",
        " et ",
        lambda a, b: f"de {short(a, 'h', 'h')} à {short(b, 'h', 'h')}",
        "fermé le {}",
        "du {}",
    ),
    "german": phrases(
        ["Mo", "Di", "Mi", "Do", "Fr", "Sa", "So"],
        " bis ",
        " und ",
        lambda a, b: f"{short(a, '.')}-{short(b, '.')} Uhr",
        "{} geschlossen",
        between="\n",
    ),
    "italian": phrases(
        ["lunedì", "martedì", "mercoledì", "giovedì", "venerdì", "sabato", "domenica"],
        " a ",
        " e ",
        lambda a, b: f"dalle {h24(a, '.')} alle {h24(b, '.')}",
        "chiuso {}",
        "da {}",
    ),
    "portuguese": phrases(
        ["segunda-feira", "terça-feira", "quarta", "quinta", "sexta-feira", "sábado", "domingo"],
        " a ",
        " e ",
        lambda a, b: f"das {short(a, 'h', 'h')} às {short(b, 'h', 'h')}",
        "{} fechado",
        "de {}",
    ),
}
STYLES = TEXT_STYLES | {
    "google's lines as an object": lambda week: json.dumps({"weekday_text": google_lines(week)}),
    "google's periods": google_periods,
    "an object by weekday": by_weekday,
}
