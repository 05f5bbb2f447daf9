// Ticking off a day. Nothing is sent until the traveller asks for the new plan.

// The clock of the trip's destination, as a device may still be set to that of home.
function timeNow(timeZone) {
  const parts = { hour: "2-digit", minute: "2-digit", hourCycle: "h23", timeZone };
  try {
    return new Date().toLocaleTimeString("en-GB", parts);
  } catch {
    return new Date().toLocaleTimeString("en-GB", { ...parts, timeZone: undefined });
  }
}

function position() {
  return new Promise((resolve, reject) => {
    navigator.geolocation.getCurrentPosition(resolve, reject, { enableHighAccuracy: true, timeout: 15000 });
  });
}

export function allowTicking(board) {
  const { root } = board;
  const entered = new Map();
  let awaited = null;
  const valueOf = (field) => (field.type === "checkbox" ? "checked" : "value");
  root.querySelector(".tp-days").addEventListener("input", ({ target }) => {
    entered.set(target.name, target[valueOf(target)]);
  });
  root.addEventListener("click", ({ target }) => {
    if (!target.closest("a, label, button")) target.closest("tr")?.querySelector(".tp-tick input")?.click();
  });

  async function send(day) {
    const form = root.querySelector(".tp-now:has([name=time])");
    const complain = (text) => { form.querySelector("[role=alert]").textContent = text; };
    const time = form.querySelector("[name=time]").value;
    let at = form.querySelector("[name=at]").value;
    if (!time) return complain("Enter the time that it is now.");
    if (at === "device") {
      try {
        const { coords } = await position();
        at = [coords.latitude, coords.longitude];
      } catch {
        return complain("This device did not give its position. Choose a place from the list instead.");
      }
    }
    const boxes = [...root.querySelectorAll(".tp-tick input")];
    const ticks = Object.fromEntries(boxes.map((box) => [box.name, box.checked]));
    const hasRested = root.querySelector("[data-is-break]")?.checked;
    awaited = day;
    return board.request({ do: "plan-from-here", day, time, at, ticks, hasRested });
  }

  // The form lay at the day's end, and what to do next is at its top.
  function showOutcome() {
    entered.clear();
    const today = root.querySelector(`.tp-days [data-day="${awaited}"]`);
    today?.scrollIntoView({ block: "start" });
    if (today?.querySelector(".tp-now")) awaited = null;
  }

  // A plan that is still improving redraws its days, and what was entered must survive that.
  function restore() {
    const clock = root.querySelector(".tp-now [name=time]");
    if (!clock) return showOutcome();
    clock.value ||= timeNow(clock.dataset.zone);
    for (const field of root.querySelectorAll(".tp-days :is(input, select)")) {
      if (board.data.done.includes(field.name)) field.checked = true;
      if (entered.has(field.name)) field[valueOf(field)] = entered.get(field.name);
    }
    return undefined;
  }
  return { send, restore };
}
