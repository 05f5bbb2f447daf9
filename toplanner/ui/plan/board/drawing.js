// Builds the board from the server's elements.
import { update } from "../../shared/elements.js";

const HINT = "Drag a stop by its dots to move it. Select any place to skip it, to make it a must-see, or to enter the time of a ticket.";

// A row has been moved by hand, so its old and its new place no longer show what the server sent.
export function markAsTouched(row) {
  for (const part of [row, row.closest("[data-day]")]) if (part) part.tpText = null;
}

export function redraw(root, data) {
  const refocus = focusKeeper(root);
  const notes = root.querySelector("details")?.open;
  update(root.querySelector(".tp-days"), data.days);
  update(root.querySelector(".tp-left tbody"), data.leftOut);
  root.querySelector("details")?.toggleAttribute("open", Boolean(notes));
  const news = root.querySelector(".tp-news");
  if (news.textContent !== (data.news ?? HINT)) news.textContent = data.news ?? HINT;
  news.classList.toggle("tp-changed", Boolean(data.news));
  root.querySelector(".tp-left h2").textContent = `Not in the plan (${data.count.toLocaleString("en")})`;
  root.querySelector(".tp-left").classList.toggle("tp-none", !data.count);
  filterRows(root);
  refocus();
}

export function filterRows(root) {
  const bare = (text) => text.toLowerCase().normalize("NFKD").replace(/[^\p{L}\p{N}]/gu, "");
  const wanted = bare(root.querySelector("[type=search]").value);
  for (const row of root.querySelectorAll("[data-words]")) {
    row.hidden = !bare(row.dataset.words).includes(wanted);
  }
}

// The keyboard stays with its place, or else with its day, when their elements are replaced.
function focusKeeper(root) {
  const old = document.activeElement;
  const id = old.closest("[data-id]")?.dataset.id;
  const day = old.closest("[data-day]")?.dataset.day;
  const wasInside = root.contains(old);
  return () => {
    if (!wasInside || old.isConnected) return;
    const row = [...root.querySelectorAll("[data-id]")].find((r) => r.dataset.id === id);
    const grip = old.matches(".tp-grip") ? row?.querySelector(".tp-grip:not([tabindex])") : null;
    const lock = root.querySelector(`[data-day="${day}"] [data-do$="lock"]`);
    (grip ?? row ?? lock)?.focus({ preventScroll: !old.byKeyboard });
  };
}
