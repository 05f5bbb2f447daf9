"""Rounds of changing, planning and stopping, as an impatient visitor does them.

Clicks go to where a button was at the start, with no wait for the page to settle. So one that is
lost, or a button that has moved, fails the round.
"""

import random
import re

from dashboard import as_csv, button, enter, open_settings, the_map, trip_id, upload
from helpers import scattered
from playwright.sync_api import expect

#: Too many to be proved before Stop comes.
PLACES = 200
#: Where an element has been since the last call, looked at twenty times a second.
WATCH = """selector => {
  const top = () => document.querySelector(selector)?.getBoundingClientRect().y;
  const places = [...new Set([...(window[selector]?.places ?? []), top()])];
  clearInterval(window[selector]?.timer);
  const watch = (window[selector] = { places: new Set([top()]) });
  watch.timer = setInterval(() => watch.places.add(top()), 50);
  return places;
}"""


class Soak:
    def __init__(self, page, server, seed=0, longest_pause=1.5):
        self.page, self.server = page, server
        self.rng, self.longest_pause = random.Random(seed), longest_pause
        self.faults, self.spots = [], {}
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", self._note)
        self.status = page.locator(".st-key-status")
        self.stop = self.status.get_by_role("button", name="Stop")
        open_settings(page, "Research")
        enter(page, "Time limit (s)", 600)
        trip_id(page)
        open_settings(page, "Research")
        upload(page, as_csv(scattered(PLACES)), "soak.csv")
        expect(page.get_by_role("heading", name="soak", exact=True)).to_be_visible()
        expect(the_map(page).locator(".tp-stop").first).to_be_visible()
        self.stop.click()
        expect(self.stop).to_have_count(0)

    def plan_round(self, way=None):
        page = self.page
        field = page.get_by_label("Days (m)", exact=True)
        # After an early stop, the plan on show is for other days. Going back to those needs no solve.
        planned = len(self.server.stored(page).shown.itinerary.tours)
        unplanned = [m for m in range(3, 8) if m != planned and str(m) != field.input_value()]
        days = self.rng.choice(unplanned)
        field.fill(str(days))
        way = way or self.rng.choice(["Enter", "click", "both"])  # A click sends the number too.
        if way != "click":
            field.press("Enter")
        self._pause()
        if way != "Enter":
            self._click("plan", page.locator(".st-key-solve button"))
        self._stop("plan")
        # A stop before the first plan leaves the old one.
        expect(self.status).to_contain_text(re.compile("Stopped|no longer matches"))
        expect(field).to_have_value(str(days))
        state = self.server.stored(page)
        assert state.trip.settings.tours == days
        if "Stopped" in self.status.inner_text():
            assert len(state.shown.itinerary.tours) == days
            expect(the_map(page).locator("path.tp-tour")).to_have_count(days)
        self._has_not_moved("iframe[title*=folium]")
        assert not self.faults

    def open_compare(self):
        self.page.get_by_role("link", name="Compare").click()
        expect(self.page.get_by_role("heading", name="Compare: soak")).to_be_visible()
        self.stop.click()
        expect(self.status).to_contain_text("Stopped")

    def compare_round(self):
        page = self.page
        old = self.server.stored(page).comparison.tours
        tours = self.rng.choice([t for t in [(3, 4), (4, 5), (3, 5, 6), (6, 7)] if t != old])
        page.get_by_label("Days (m)", exact=True).fill(", ".join(map(str, tours)))
        self._pause()
        self._click("compare", button(page.get_by_test_id("stFormSubmitButton"), "Compare"))
        self._stop("compare")
        expect(self.status).to_contain_text("Stopped")
        assert self.server.stored(page).comparison.tours == tours
        self._has_not_moved(".tp-scenarios")
        assert not self.faults

    def _stop(self, title):
        expect(self.stop).to_be_visible()
        self._pause()
        self._click(f"stop {title}", self.stop)
        if self.rng.random() < 0.5:
            self.page.wait_for_timeout(self.rng.uniform(200, 500))
            self.page.mouse.click(*self.spots[f"stop {title}"])
        expect(self.stop).to_have_count(0)

    def _click(self, name, target):
        self.page.mouse.click(*self._in_place(name, target), delay=self.rng.choice([0, 100, 300]))

    def _in_place(self, name, target):
        box = target.bounding_box()
        assert box, f"{name} was replaced"
        centre = round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2)
        assert self.spots.setdefault(name, centre) == centre, f"{name} has moved"
        return centre

    def _has_not_moved(self, selector):
        assert len(places := self.page.evaluate(WATCH, selector)) == 1, (selector, places)

    def _pause(self):
        if self.rng.random() > 0.25:
            self.page.wait_for_timeout(1000 * self.rng.uniform(0, self.longest_pause))

    def _note(self, message):
        if "delta path" in message.text:
            self.faults.append(message.text)
