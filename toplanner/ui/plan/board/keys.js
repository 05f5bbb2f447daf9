// Up and Down move a stop, past a day's edge too. Left and Right take it to the day before or after.
import { markAsTouched } from "./drawing.js";

export function allowKeys(board) {
  board.root.addEventListener("keydown", (event) => {
    const { target, key } = event;
    const row = target.closest("[data-id]");
    if (!row || event.ctrlKey || event.metaKey) return;
    target.byKeyboard = true;
    if (key === "Enter" && target === row) board.request({ do: "select", id: row.dataset.id });
    if (!row.closest("[data-day]")) return;
    if (key === "Delete" || key === "Backspace") board.request({ do: "take-out", id: row.dataset.id });
    if (!key.startsWith("Arrow")) return;
    event.preventDefault();
    markAsTouched(row);
    if (!step(board.root, row, key)) return;
    target.focus();
    board.moved(row);
  });
}

function step(root, row, key) {
  const days = [...root.querySelectorAll("[data-day]")];
  const day = row.closest("[data-day]");
  const stops = [...day.querySelectorAll("[data-id]")];
  const way = key === "ArrowUp" || key === "ArrowLeft" ? -1 : 1;
  const neighbour = key === "ArrowUp" || key === "ArrowDown" ? stops[stops.indexOf(row) + way] : null;
  const other = days[days.indexOf(day) + way];
  if (neighbour) {
    neighbour[way < 0 ? "before" : "after"](row);
  } else if (other) {
    const first = key === "ArrowDown" ? other.querySelector("[data-id]") : null;
    other.querySelector("tbody").insertBefore(row, first ?? other.querySelector('[data-kind="end"]'));
  }
  return Boolean(neighbour ?? other);
}
