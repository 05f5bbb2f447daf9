// The days and the places left out. The server works out every time; this only shows and asks.
import { allowDragging } from "./dragging.js";
import { allowKeys } from "./keys.js";
import { linkToMap } from "./map_link.js";
import { allowTicking } from "./on_the_day.js";
import { filterRows, markAsTouched, redraw } from "./drawing.js";

function start(root) {
  const board = { root, waiting: [], isHeld: false };
  board.request = (request) => {
    const number = Math.max(board.data.handled, board.waiting.at(-1)?.number ?? 0) + 1;
    board.waiting.push({ ...request, number });
    board.send("requests", { view: board.data.view, list: board.waiting.slice() });
  };
  // Not while a row is held, nor before the answer to a move, or the row would jump back.
  board.refresh = () => {
    if (board.isHeld || board.waiting.length) return;
    redraw(root, board.data);
    map.restore();
    ticking.restore();
    if (board.data.map) map.show(board.data.map);
    board.data.map = null;
  };
  // Tells the server where a row now stands.
  board.moved = (row) => {
    let next = row.nextElementSibling;
    while (next && !next.dataset.id) next = next.nextElementSibling;
    const day = row.closest("[data-day]").dataset.day;
    markAsTouched(row);
    board.request({ do: "move", id: row.dataset.id, day, before: next?.dataset.id });
  };
  const map = linkToMap(root);
  const ticking = allowTicking(board);
  root.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    const id = target.closest("[data-id]")?.dataset.id;
    const day = target.closest("[data-day]")?.dataset.day;
    if (button?.dataset.do === "alone") map.showAlone(Number(day));
    else if (button?.dataset.do === "plan-from-here") ticking.send(day);
    else if (button?.dataset.do === "grow") button.ariaPressed = button.ariaPressed !== "true";
    else if (button?.dataset.do) board.request({ ...button.dataset, id, day });
    else if (id && !button && !target.closest("a")) board.request({ do: "select", id });
  });
  root.addEventListener("change", ({ target }) => {
    if (target.dataset.do !== "night" || !target.value) return;
    board.request({ do: "night", day: target.closest("[data-day]").dataset.day, hotel: target.value });
    target.value = "";
  });
  const search = root.querySelector("[type=search]");
  search.addEventListener("input", () => {
    filterRows(root);
    if (board.data.isPartial) board.request({ do: "search", text: search.value });
  });
  allowDragging(board);
  allowKeys(board);
  return board;
}

export default function ({ data, parentElement, setStateValue }) {
  const root = parentElement.querySelector(".tp-board");
  const board = (root.board ??= start(root));
  const news = JSON.parse(data);
  const isSameView = news.view === board.data?.view;
  board.waiting = board.waiting.filter(({ number }) => isSameView && number > news.handled);
  Object.assign(board, { data: news, send: setStateValue });
  board.refresh();
}
