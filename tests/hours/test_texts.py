"""Texts and what their writers meant."""

import datetime as dt

import pytest

from toplanner.hours import read_hours
from toplanner.hours.almanac import Almanac
from toplanner.trips.rules.hours_notes import NOT_UNDERSTOOD, doubts_of, reading_of

MUSEUM = "Tue-Sun 10:00-18:00, closed Mon"
SEASONS = "Apr-Oct: daily 09:00-19:00; Nov-Mar: daily 09:00-17:00"
CLEAR = {
    MUSEUM: [
        "Tu-Su 10:00-18:00",
        "Mo off; 10:00-18:00",
        "10:00-18:00, Mo off",
        "10am-6pm (Tue-Sun)",
        "Tuesday to Sunday\n10:00-18:00",
        "Closed Mondays, 10am-6pm",
        "Closed Mon. Tue-Sun 10-18",
        "Closed Monday, Tue-Sun, 10-18",
        "Tue-Sun 10-18 closed Mon",
        "daily except Monday 10-18",
        "Daily 10-18 (closed on Mondays)",
        "Tu–Su 1000–1800",
        "Di-So 10-18 Uhr, Montag Ruhetag",
        "täglich außer Montag von 10 bis 18 Uhr",
        "Du mardi au dimanche de 10h à 18h. Fermé le lundi",
        "De martes a domingo, de 10 a 18 horas.",
        "Da martedì a domenica dalle 10,00 alle 18,00, chiuso il lunedì",
        "De terça a domingo, das 10h às 18h. Encerra à segunda-feira",
        '[{"day": "Monday", "hours": "Closed"}, {"day": "Tue-Sun", "hours": "10 AM to 6 PM"}]',
        "di-zo 10:00-18:00",
        "dinsdag t/m zondag van 10.00 tot 18.00 uur, maandag gesloten",
        "wt.-niedz. 10-18",
        "od wtorku do niedzieli 10-18",
        "Tue~Sun 10:00 ~ 18:00",
        "周二至周日 10:00-18:00，周一闭馆",
        "火~日 10時～18時",
        "月曜定休 10:00-18:00",
        "午前10時から午後6時まで、休館日：月曜日",
        "매일 오전 10시~오후 6시 (매주 월요일 휴관)",
        "{'mon': None, 'tue-sun': {'open': '10:00', 'close': '18:00'}}",
    ],
    "daily 09:00-17:30": ["9 a.m. – 5:30 p.m.", "9-5:30pm", "9h-17h30", "opens 9am, closes 5.30pm"],
    "daily 12:00-24:00": ["noon - midnight", "12:00-23:59", "7j/7 de midi à minuit", "12pm-12am"],
    "daily all day": ["24/7", "Open 24 hours", "Mo-Su 00:00-00:00", "rund um die Uhr"],
    "daily 09:00-12:00, 14:00-18:00": [
        "09:00-12:00;14:00-18:00",
        "9-12 & 14-18 daily",
        "9:00-18:00; 12:00-14:00 closed",
        "9am-6pm (closed 12pm-2pm)",
        "9-18, closed 12-2",
        "9:00-18:00 12:00-14:00休息",
        "Mo-Su 9-12; Mo-Fr 14-18; Sa,Su 14-18",
    ],
    "Mon, Wed, Fri 14:00-17:00, closed Tue, Thu, Sat, Sun": [
        "Mo, We, Fr 14:00-17:00",
        "M W F 2PM-5PM",
        "14-17 Mon, Wed and Fri",
        "L, X y V de 14 a 17",
        "2ª, 4ª e 6ª feira 14h-17h",
    ],
    "Fri-Wed 10:00-18:00, Thu 10:00-21:00": [
        "10-18 Thu 10-21",
        "Th 10-21; Mo-Su 10-18",
        "Daily 10-18 (Thu until 21:00)",
        "Daily 10-18 except Thu 10-21",
    ],
    "Mon, Tue, Thu, Fri 09:00-12:00, Wed 09:00-12:00, 14:00-18:00, closed Sat, Sun": [
        "Mo-Fr 9:00-12:00, We 14:00-18:00"
    ],
    "Tue-Sun all day, closed Mon": ["Mo off", "Closed Mondays", "Open Tue-Sun, Monday closed"],
    "Fri 18:00-02:30, closed Sat-Thu": [
        "Fr 18:00-26:30",
        "Fr 18:00-24:00, 0:00-2:30",
        "Friday: 6:00 PM – 2:30 AM, Saturday: Closed",
        '{"periods": [{"open": {"day": 5, "time": "1800"}, "close": {"day": 6, "time": "0230"}}]}',
    ],
    SEASONS: [
        "Apr-Oct 9-19, Nov-Mar 9-17",
        "9-19 (Apr-Oct), 9-17 (Nov-Mar)",
        "9-17; Apr 01-Oct 31 9-19",
        "1. April bis 31. Oktober: 9-19 Uhr; 1.11.-31.3. 9-17 Uhr",
        "verano (de abril a octubre) de 9 a 19; nov-mar de 9 a 17",
    ],
    "Apr-Oct: Mon-Fri 09:00-17:00, Sat 10:00-14:00, closed Sun; "
    "Nov-Mar: Mon-Fri 10:00-16:00, closed Sat, Sun": [
        "Apr-Oct: Mo-Fr 9-17; Sa 10-14; Nov-Mar: Mo-Fr 10-16; Sa off"
    ],
    f"{MUSEUM}; closed 1 Jan, 24 Dec, 25 Dec": [
        "Tu-Su 10-18; Jan 01,Dec 24,25 off",
        "Martes a domingo de 10 a 18. Cerrado: lunes, 1 de enero y 24 y 25 de diciembre.",
    ],
    "daily 12:00-18:00 (last entry 17:15)": [
        "Daily 12:00–18:00 (last entry 17:15)",
        "noon-6pm, last admission 5:15",
        "12-18 Uhr, letzter Einlass 45 Minuten vor Schließung",
    ],
    "daily 06:00-22:00": ["24/7; 22:00-06:00 off", "7/7 6h-22h", "Abre a las 6 y cierra a las 22"],
    "Mon 12:00-24:00, Tue-Sun all day": ["24/7; Mo 00:00-12:00 off"],
    "Mon-Fri 09:00-12:30, 13:30-17:00, closed Sat, Sun": ["Mon-Fri 9am-5pm (lunch 12:30-13:30)"],
    "Mon-Fri 10:00-17:00, Sat, Sun 11:00-16:00": [
        "10am-5pm except Sat and Sun 11am-4pm",
        "10am-5pm except on weekends (11am-4pm)",
        "10am-5pm Mon-Fri 11am-4pm Sat Sun",
    ],
    f"{MUSEUM}; public holidays on Mon 10:00-18:00": [
        "Tu-Su 10-18; PH Mo 10-18",
        "Tue-Sun and Bank Holiday Mondays 10am-6pm",
        "Martes a domingo y lunes festivos de 10 a 18",
    ],
    "daily 10:00-18:00; public holidays 10:00-18:00": ["10-18; PH open", "10-18, auch feiertags"],
    "Apr-Oct: daily 10:00-18:00; Nov-Mar: closed": [
        "10:00-18:00 from 1 April to 31 October",
        "10:00-18:00, closed from 1 November to 31 March",
    ],
    "Apr-Oct: daily 10:00-18:00; Nov-Mar: Sat, Sun 10:00-18:00, closed Mon-Fri": [
        "10am-6pm; Nov-Mar weekends only",
        "Täglich 10-18 Uhr; November bis März nur Sa und So 10-18 Uhr",
        "Apr-Oct 10-18, rest of the year Sat, Sun 10-18",
    ],
    "Sat 10:00-13:00 (last entry 12:15), 15:00-19:00 (last entry 18:30), closed Sun-Fri": [
        "Sa 10-13 last entry 12:15, 15-19 last entry 18:30",
        "Sa 10-13, last entry 12:15; 15-19, last entry 18:30",
        "Sa 10am-1pm (last entry 12:15) and 3-7pm (last entry 30 min before)",
    ],
    "Tue-Sat 10:00-13:00, 15:00-19:00, Sun 11:00-13:00, 15:00-19:00, closed Mon": [
        "Tu-Su 10-13 (Sun 11-13), 15-19"
    ],
    "Jul: Fri-Sun 18:00-22:00, closed Mon-Thu; Aug-Jun: closed": [
        "July 18:00-22:00 on Friday, Saturday, Sunday",
        "7月 金・土・日 18:00-22:00",
    ],
    "daily 09:00-17:00; closed 29 Dec-3 Jan": ["9:00-17:00 (12/29-1/3休館)"],
    "daily 08:30-60 min before sunset": ["08:30-(sunset-01:00)", "8:30 to an hour before sunset"],
}
MARKED = [
    ("9-5", "daily 09:00-17:00", "am or pm"),
    ("09:00-05:00", "daily 09:00-17:00", "am or pm"),
    ("12:30-2:30, 7:30-10:30", "daily 12:30-14:30, 19:30-22:30", "am or pm"),
    ("Mo-Su 11:00-2:00", "daily 11:00-02:00", "am or pm"),
    ("21:00-10:00", "daily 21:00-10:00", "the next day"),
    ("Mo-Sa 11:00-23:00; Su 11:00-12:00", "Mon-Sat 11:00-23:00, Sun 11:00-12:00", "midnight"),
    ("18:45+", "daily 18:45-24:00", "no closing time"),
    ("Mo-Su 8-12; Su 14-18", "Mon-Sat 08:00-12:00, Sun 14:00-18:00", "replace"),
    ("Su-Th 12-21; Th-Sa 12-23", "Sun-Wed 12:00-21:00, Thu-Sat 12:00-23:00", "same days"),
    ("weekdays 9-17, closed Sunday", "Mon-Fri 09:00-17:00, closed Sat, Sun", "Saturday"),
    ("Permanently closed", "closed", "never open"),
    ("Mo-Fr 9-17; Mo-Fr off", "closed", "never open"),
    ("Mo-Sa 7-21; Su 07:00-219:00", "Mon-Sat 07:00-21:00, Sun all day", "219:00"),
    ('10-18; Mo "closed for works"', MUSEUM, "for works"),
    ("Tu-Su 10-18, Mo by appointment", MUSEUM, "by appointment"),
    ("Tu-Su 10-18. Ticket office Mo-Fr 8-16", MUSEUM, "Ticket office"),
    ("10-18, closed Monday afternoon", "Mon 10:00-13:00, Tue-Sun 10:00-18:00", "afternoon"),
    ("Tu-Su 10-18 (Sep 2018)", MUSEUM, "2018"),
    ("ab April 10-18 Uhr", "Apr-Dec: daily 10:00-18:00; Jan-Mar: closed", "rough"),
    ("Mo-Sa 9:00-20:00; Su 10:00-4:00", "Mon-Sat 09:00-20:00, Sun 10:00-16:00", "am or pm"),
    ("9:00-12:00, 13:30-4:30", "daily 09:00-12:00, 13:30-16:30", "am or pm"),
    ("Su-Th 6-10, Fr-Sa 6-11pm", "Sun-Thu 18:00-22:00, Fri, Sat 18:00-23:00", "am or pm"),
    ("Main hall: Tue-Sat and Sun 10-18", MUSEUM, "Main hall"),
    ("dusk-19:00", "daily dusk-19:00", "before it opens"),
    ("Mo-Fr 11:30-10:00", "Mon-Fri 11:30-22:00, closed Sat, Sun", "am or pm"),
    ("Su-Fr 10:00-20:00; Sa 13:00-05:00", "Sun-Fri 10:00-20:00, Sat 13:00-05:00", "am or pm"),
    ("Ma-Do 10-18", MUSEUM, "Tuesday"),
    ("10-18 月曜・年末年始休", f"{MUSEUM}; closed 31 Dec-1 Jan", "rough"),
    (
        "May-Sep 9-19, winter 10-16",
        "May-Sep: daily 09:00-19:00; Oct-Apr: daily 10:00-16:00",
        "rest",
    ),
    ("every other Saturday 10-14", "Sat 10:00-14:00, closed Sun-Fri", "other"),
]


@pytest.mark.parametrize("reading", CLEAR)
def test_clear_texts(reading):
    found = {text: (reading_of(text), doubts_of(text)) for text in CLEAR[reading]}
    assert found == dict.fromkeys(CLEAR[reading], (reading, []))


@pytest.mark.parametrize(("text", "reading", "doubt"), MARKED)
def test_guesses_and_leftovers_are_marked(text, reading, doubt):
    assert reading_of(text) == reading
    assert doubt in " ".join(doubts_of(text))


@pytest.mark.parametrize(
    "text",
    ["ask at the door", '"on appointment"', "25:99-7", "10:00-49:00", "closed during services"],
)
def test_what_is_not_understood(text):
    assert reading_of(text) == NOT_UNDERSTOOD


@pytest.mark.parametrize(
    ("text", "open_on", "closed_on"),
    [
        ("Su[1] 10-14", "2027-05-02", "2027-05-09"),
        ("last Sunday of the month 10-14", "2027-05-30", "2027-05-23"),
        ("10-14; easter -2 days off", "2027-03-25", "2027-03-26"),
        ("Mar Su[-1]-Oct Su[-1] 10-14", "2027-03-28", "2027-03-27"),
        ("week 20-21 10-14", "2027-05-17", "2027-05-16"),
        ("week 01-53/2 10-14", "2027-05-10", "2027-05-17"),
        ("Dec 24-Jan 02 off", "2028-01-03", "2028-01-02"),
        ("10-14; 2027 Dec 20-2028 Jan 10 off", "2029-01-05", "2028-01-05"),
        ("PH off; Mo-Su 10-14", "2027-07-13", "2027-07-14"),
        ("Nov-Mar off; Su,PH 10-14", "2027-07-14", "2027-12-25"),
        ("Mo off; Jul-Aug Mo-Su 10-14", "2027-07-05", "2027-06-28"),
    ],
)
def test_dates_in_paris(text, open_on, closed_on):
    schedule, paris = read_hours(text), Almanac((48.85, 2.35))
    days = map(dt.date.fromisoformat, (open_on, closed_on))
    assert [bool(schedule.hours_on(day, paris).spans) for day in days] == [True, False]
    assert not schedule.unread


def test_summer_is_in_january_south_of_the_equator():
    schedule, january = read_hours("summer 9-19, winter 9-17"), dt.date(2027, 1, 15)
    closing = [schedule.hours_on(january, Almanac((lat, 0))).spans[0].closes for lat in (40, -40)]
    assert closing == [17 * 60, 19 * 60]
