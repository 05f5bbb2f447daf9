"""Times as they are written, and which half of the day they mean."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from toplanner.hours.schedule import DAY, NOON, Span, Sun

HOUR = 60
AM_OR_PM = "am or pm is a guess"
#: Stands for a time that no clock shows.
IMPOSSIBLE = 10**6


class Time(NamedTuple):
    """`minutes` are as written, so 2 pm has 120. `is_24` where `h` or `Uhr` comes with it."""

    minutes: int
    half: str = ""
    is_24: bool = False
    is_bare: bool = False

    @classmethod
    def of(cls, hour: int, minute: int, half: str = "", is_24: bool = False) -> Time:
        minutes = HOUR * hour + minute if minute < HOUR else IMPOSSIBLE
        return cls(minutes, half if minutes < 13 * HOUR else "", is_24)

    @property
    def is_certain(self) -> bool:
        return bool(self.half) or not HOUR <= self.minutes < 13 * HOUR

    @property
    def since_midnight(self) -> int:
        return self.minutes % NOON + NOON * (self.half == "pm") if self.half else self.minutes


class Written(NamedTuple):
    """Either end may be missing, as in `from 18:00`."""

    opens: Time | Sun | None
    closes: Time | Sun | None

    @property
    def is_possible(self) -> bool:
        limits = zip(self, (DAY, 2 * DAY), strict=True)
        return all(time.minutes <= most for time, most in limits if isinstance(time, Time))


class Clock:
    """Reads the spans of one text, whose other times show which clock its writer uses.

    Leading zeros are no evidence: people add and drop them freely. `by_mapper` is for a text in
    OpenStreetMap's style.
    """

    def __init__(self, spans: Sequence[Written], by_mapper: bool) -> None:
        times = [time for span in spans for time in span if isinstance(time, Time)]
        self.doubts: list[str] = []
        self._is_24 = any(time.is_24 or (time.is_certain and not time.half) for time in times)
        self._is_12 = any(time.half for time in times)
        #: With no other evidence, a closing time before this is at night.
        night = 5 * HOUR if by_mapper else 3 * HOUR + 1
        has_night = any(
            isinstance(opens, Time)
            and isinstance(closes, Time)
            and closes.minutes < min(night, opens.minutes)
            for opens, closes in spans
        )
        self._night_ends = 7 * HOUR if has_night and by_mapper else night
        sure = [s.closes for s in spans if isinstance(s.closes, Time) and s.closes.is_certain]
        latest = max(
            ((time.since_midnight - 5 * HOUR) % DAY + 5 * HOUR for time in sure), default=0
        )
        self._closes_early = NOON < latest <= 21 * HOUR
        self._closes_late = latest >= 22 * HOUR
        self._is_nightspot = latest >= 23 * HOUR or not sure
        halves = {
            s.opens.half or s.closes.half
            for s in spans
            if isinstance(s.opens, Time) and isinstance(s.closes, Time)
        }
        self._opens_late = halves - {""} == {"pm"}

    def spans(
        self, written: Sequence[Written], usual: Sequence[Span] = (), on_sunday: bool = False
    ) -> list[Span]:
        """Return one day's spans, in order. A missing end is taken from the `usual` hours."""
        spans: list[Span] = []
        for number, (opens, closes) in enumerate(written, 1):
            if opens is None or closes is None:
                spans += self._completed(opens, closes, [] if spans else usual)
            elif isinstance(opens, Sun) or isinstance(closes, Sun):
                spans.append(self._by_the_sun(opens, closes))
            else:
                ends = [span.closes for span in spans if isinstance(span.closes, int)]
                # Where the other days end early, a Sunday is hardly the one long night.
                is_short = on_sunday and self._closes_early
                begin, end = self._between(
                    opens, closes, max(ends, default=0), number < len(written), is_short
                )
                if any(overlap(span, Span(begin, end)) for span in spans):
                    self.doubts.append("its times overlap")
                spans.append(Span(begin, end))
        return spans

    def break_in(self, written: Written, usual: Sequence[Span]) -> Span:
        """`closed 1-2` lies within the hours, and `closed from 13:00` goes to their end."""
        opens, closes = written
        if isinstance(opens, Sun) or isinstance(closes, Sun):
            return self._by_the_sun(opens or Time(0), closes or Time(DAY))
        if opens and closes and (opens.half or closes.half):
            return Span(*self._with_halves(opens, closes))
        begin = self.within(opens, usual, is_end=False) if opens else 0
        if closes is None:
            return Span(begin, 2 * DAY)
        step = DAY if closes.is_certain else NOON
        return Span(begin, begin + ((closes.since_midnight - begin) % step or step))

    def within(self, time: Time, spans: Sequence[Span], is_end: bool = True) -> int:
        """The reading of a time that falls in the hours, if one does."""
        first = time.since_midnight
        readings = [first, first + DAY] if time.is_certain else [first, first + NOON, first + DAY]
        minutes = {reading: Span(reading - is_end, reading + 1 - is_end) for reading in readings}
        return next(
            (r for r in readings if any(overlap(span, minutes[r]) for span in spans)), first
        )

    def _between(
        self, opens: Time, closes: Time, after: int, has_next: bool, is_short: bool
    ) -> tuple[int, int]:
        if opens.half or closes.half:
            begin, end = self._with_halves(opens, closes)
        else:
            begin, end = self._without_halves(opens, closes, after, has_next or is_short)
        if begin == 0 and after == DAY:  # 18:00-24:00, 00:00-02:00
            begin, end = DAY, DAY + end
        end += end % DAY == DAY - 1  # 23:59 is meant for midnight.
        if end > DAY and (end >= DAY + 7 * HOUR or (end - begin >= 20 * HOUR and closes.half)):
            self.doubts.append(f"it closes at {clock_text(end % DAY)} the next day")
        if opens.half == "am" and begin < HOUR and NOON < end <= 23 * HOUR:
            self.doubts.append("12 am may be meant for noon")
        if (
            begin >= 6 * HOUR
            and end == NOON
            and self._closes_late
            and not (has_next or closes.half)
        ):
            self.doubts.append("12:00 may be meant for midnight")
        if HOUR <= begin <= 4 * HOUR and not opens.half:
            self.doubts.append(f"it opens at {clock_text(begin)} at night")
        return begin, end

    def _with_halves(self, opens: Time, closes: Time) -> tuple[int, int]:
        begin, end = opens.since_midnight, closes.since_midnight
        if not closes.is_certain:  # 6pm-11
            return begin, begin + ((end - begin) % NOON or NOON)
        if not opens.is_certain:  # 2-5pm, unless it is 9-5pm
            begin = opens._replace(half=closes.half).since_midnight
            if begin >= (end or DAY):
                begin = (begin + NOON) % DAY
            if closes.half == "am" and (begin > end or end == 0):
                self.doubts.append(AM_OR_PM)
        return begin, end if end > begin else end + DAY

    def _without_halves(
        self, opens: Time, closes: Time, after: int, by_day: bool
    ) -> tuple[int, int]:
        begin, end = opens.minutes, closes.minutes
        if not (opens.is_certain or opens.is_24 or closes.is_24):
            goes_back = begin < after <= begin + NOON and (begin < 8 * HOUR or not self._is_24)
            too_early = (
                begin < 6 * HOUR and begin < end <= NOON and (self._closes_early or not self._is_24)
            )
            is_first_doubt = not (goes_back or opens.is_bare or AM_OR_PM in self.doubts)
            if too_early and is_first_doubt and begin >= 4 * HOUR:
                self.doubts.append(AM_OR_PM)  # It may well be a morning market.
            elif (goes_back or too_early) and not (closes.is_certain and 0 < end <= begin + NOON):
                self.doubts.append(AM_OR_PM)
                begin += NOON
                step = DAY if closes.is_certain else NOON
                return begin, begin + ((end - begin) % step or step)
        if end > begin and self._is_12 and not (opens.is_certain or closes.is_certain):
            self.doubts.append(AM_OR_PM)  # Mon-Thu 6-10, Fri 6-11pm
            return (begin + NOON, end + NOON) if self._opens_late and end < NOON else (begin, end)
        if end > begin:
            return begin, end
        is_afternoon = NOON < begin < end + NOON <= 20 * HOUR and (after or end >= 5 * HOUR)
        # Other closing times such as 20:00 show that the writer would have put 17:00.
        is_night = self._closes_late or (
            self._closes_early and not (after or by_day or self._is_12)
        )
        if is_afternoon and begin <= 15 * HOUR and not is_night:
            self.doubts.append(AM_OR_PM)  # 13:00-5:00
            return begin, end + NOON
        if is_afternoon and begin <= 15 * HOUR and self._closes_early:
            self.doubts.append(AM_OR_PM)
        if opens.is_certain or closes.is_certain or end + NOON <= begin:
            return begin, end + DAY
        return begin, end + (DAY if self._is_night(opens, closes, by_day) else NOON)

    def _is_night(self, opens: Time, closes: Time, by_day: bool) -> bool:
        """Return whether 11:00-2:00 ends at night. `by_day` is set if its day speaks against that."""
        end = closes.minutes
        if self._is_24 and end < 5 * HOUR and self._is_nightspot and not by_day:
            return True
        self.doubts.append(AM_OR_PM)
        if by_day:
            return False
        if self._is_24:
            return end < 7 * HOUR and not (self._closes_early and closes.is_bare)
        if self._closes_early or self._is_12 or (opens.is_bare and closes.is_bare):
            return False
        return end < self._night_ends

    def _by_the_sun(self, opens: Time | Sun, closes: Time | Sun) -> Span:
        begin, end = (t if isinstance(t, Sun) else t.since_midnight for t in (opens, closes))
        if isinstance(opens, Sun) and isinstance(closes, Time) and isinstance(end, int):
            by_day = opens.event in ("dawn", "sunrise")
            if by_day and not closes.is_certain and end < 10 * HOUR and not self._is_24:
                self.doubts.append(AM_OR_PM)
                end += NOON
            elif end < 5 * HOUR:
                end += DAY
        if NOON < rough(end) <= rough(begin):
            self.doubts.append("it may close before it opens")
        return Span(begin, end)

    def _completed(
        self, opens: Time | Sun | None, closes: Time | Sun | None, usual: Sequence[Span]
    ) -> list[Span]:
        if closes is not None:
            if not usual:
                self.doubts.append("it gives no opening time")
            *earlier, last = usual or [Span(0, 18 * HOUR)]
            end = self._nearest(closes, last.closes)
            spans = [*earlier, last._replace(closes=end)]
            if isinstance(end, int):
                spans = [
                    Span(s.opens, min(s.closes, end)) if isinstance(s.closes, int) else s
                    for s in spans
                ]
            return spans
        assert opens is not None
        if usual:
            begin = self._nearest(opens, usual[0].opens)
            later = [s for s in usual if overlap(s, Span(begin, 2 * DAY))]
            if later:
                return [later[0]._replace(opens=begin), *later[1:]]
        self.doubts.append("it gives no closing time")
        begin = self._nearest(opens, NOON)
        return [Span(begin, max(DAY, begin + 3 * HOUR) if isinstance(begin, int) else DAY)]

    def _nearest(self, time: Time | Sun, usual: int | Sun) -> int | Sun:
        if isinstance(time, Sun):
            return time
        first = time.since_midnight
        readings = [first, first + DAY] + [first + NOON] * (not (time.is_certain or self._is_24))
        target = usual if isinstance(usual, int) else NOON
        best = min(readings, key=lambda reading: abs(reading - target))
        if best == first + NOON:
            self.doubts.append(AM_OR_PM)
        return best


def rough(time: int | Sun) -> int:
    """Enough to compare spans, on no date."""
    if isinstance(time, int):
        return time
    return time.offset + (6 if time.event in ("dawn", "sunrise") else 19) * HOUR


def overlap(one: Span, other: Span) -> bool:
    return rough(one.opens) < rough(other.closes) and rough(other.opens) < rough(one.closes)


def clock_text(minutes: float) -> str:
    hour, minute = divmod(round(minutes), HOUR)
    return f"{hour if minutes == DAY or hour > 36 else hour % 24:02}:{minute:02}"
