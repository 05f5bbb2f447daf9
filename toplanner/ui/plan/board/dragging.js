// A mouse drags a row anywhere. A finger drags it by its grip, so that it can still scroll.
import { markAsTouched } from "./drawing.js";

const SLACK = 5;
const EDGE = 36;

export function allowDragging(board) {
  board.root.addEventListener("pointerdown", (down) => {
    const row = down.target.closest("[data-id]");
    if (down.button !== 0 || board.isHeld) return;
    const mayDrag = down.target.closest(".tp-grip") || (down.pointerType === "mouse" && !down.target.closest("button, a"));
    const ended = new AbortController();
    const on = (name, handle) => window.addEventListener(name, handle, { signal: ended.signal });
    let drag = null;
    const end = (isDropped) => {
      ended.abort();
      drag?.end(isDropped);
      // Once the click has gone to the elements that were pressed.
      setTimeout(() => {
        board.isHeld = false;
        board.refresh();
      });
    };
    board.isHeld = true;
    on("pointermove", (event) => {
      const isFar = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > SLACK;
      if (row && mayDrag && isFar) drag ??= lift(board, row);
      drag?.moveTo(event.clientX, event.clientY);
    });
    // Scrolling can bring a link under the pressed pointer, and the browser would drag that instead.
    on("dragstart", (event) => row && mayDrag && event.preventDefault());
    on("pointerup", () => end(true));
    on("pointercancel", () => end(false));
    on("blur", () => end(false));
    on("keydown", (event) => event.key === "Escape" && end(false));
  });
}

function lift(board, row) {
  const { root } = board;
  const ghost = document.body.appendChild(document.createElement("div"));
  Object.assign(ghost, { className: "tp-ghost", textContent: row.querySelector(".tp-name span").textContent });
  row.classList.add("tp-lifted");
  document.body.classList.add("tp-dragging");
  let at, target;
  const aim = () => {
    target?.marked.classList.remove("tp-target");
    target = targetAt(root, row, ...at);
    target?.marked.classList.add("tp-target");
  };
  const scrolling = setInterval(() => scrollNearEdges(root, at[1], target) && aim(), 16);
  return {
    moveTo(x, y) {
      at = [x, y];
      Object.assign(ghost.style, { left: `${x}px`, top: `${y}px` });
      aim();
    },
    end(isDropped) {
      clearInterval(scrolling);
      ghost.remove();
      document.body.classList.remove("tp-dragging");
      row.classList.remove("tp-lifted");
      target?.marked.classList.remove("tp-target");
      const swallow = (event) => event.stopPropagation();
      root.addEventListener("click", swallow, true);
      setTimeout(() => root.removeEventListener("click", swallow, true));
      if (isDropped) target?.drop(board);
    },
  };
}

// Where the row would land: among the places left out, or ahead of a row of the day at that height.
function targetAt(root, row, x, y) {
  const holds = (node) => {
    const box = node.getBoundingClientRect();
    return x >= box.left - EDGE && x <= box.right + EDGE && y >= box.top && y <= box.bottom;
  };
  const leftOut = root.querySelector(".tp-left");
  if (holds(leftOut) || !holds(root.querySelector(".tp-days"))) {
    if (!holds(leftOut) || leftOut.contains(row)) return null;
    return { marked: leftOut, drop: (board) => board.request({ do: "take-out", id: row.dataset.id }) };
  }
  const days = [...root.querySelectorAll("[data-day]")];
  const day = days.find((node) => y <= node.getBoundingClientRect().bottom) ?? days.at(-1);
  const slots = [...day.querySelectorAll('[data-id], [data-kind="end"]')];
  const middle = (node) => node.getBoundingClientRect().top + node.offsetHeight / 2;
  const next = slots.find((slot) => y < middle(slot)) ?? slots.at(-1);
  const isWhereItWas = slots.includes(row) && [row, slots[slots.indexOf(row) + 1]].includes(next);
  const drop = (board) => {
    if (isWhereItWas) return;
    markAsTouched(row);
    day.querySelector("tbody").insertBefore(row, next ?? null);
    board.moved(row);
  };
  return { marked: next ?? day, drop };
}

// The days scroll in their box, and where that reaches beyond the window, the page does.
function scrollNearEdges(root, y, target) {
  const days = root.querySelector(".tp-days");
  const { top, bottom } = days.getBoundingClientRect();
  const speed = (first, last) => (y < first + EDGE ? -10 : y > last - EDGE ? 10 : 0);
  const [inBox, inPage] = [target?.marked.matches(".tp-left") || y > bottom ? 0 : speed(top, bottom), speed(0, innerHeight)];
  days.scrollTop += inBox;
  root.closest('[data-testid="stMain"]').scrollTop += inPage;
  return inBox || inPage;
}
