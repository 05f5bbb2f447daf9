// The scenarios' cards. One click chooses a card, and a click on another compares the two.
//
// The whole choice is sent each time with a rising number, so that it does no harm if Streamlit
// merges two messages.
import { update } from "../shared/elements.js";

function mark({ root, picked }) {
  for (const card of root.querySelectorAll("[data-key]")) {
    const at = picked.indexOf(card.dataset.key);
    card.ariaPressed = at >= 0;
    if (at >= 0 && picked.length > 1) card.dataset.side = "AB"[at];
    else delete card.dataset.side;
  }
}

// Not while a card is pressed, as the click would be lost with it.
function refresh(cards) {
  if (cards.isHeld) return;
  const { root } = cards;
  const focused = root.contains(document.activeElement) && document.activeElement.dataset.key;
  const scrolled = root.querySelector(".tp-grid-box")?.scrollLeft;
  update(root, cards.data.parts);
  if (scrolled) root.querySelector(".tp-grid-box")?.scrollTo(scrolled, 0);
  if (focused) root.querySelector(`[data-key="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  mark(cards);
}

function start(root) {
  const cards = { root, number: 0, picked: [] };
  root.addEventListener("pointerdown", () => {
    cards.isHeld = true;
    const ended = new AbortController();
    const release = () => {
      ended.abort();
      setTimeout(() => {
        cards.isHeld = false;
        refresh(cards);
      });
    };
    for (const name of ["pointerup", "pointercancel", "blur"]) {
      window.addEventListener(name, release, { signal: ended.signal });
    }
  });
  root.addEventListener("click", ({ target }) => {
    const key = target.closest("[data-key]")?.dataset.key;
    if (!key) return;
    const others = cards.picked.filter((other) => other !== key);
    // The first choice stays, so that one scenario can be set against several in turn.
    cards.picked = others.length < cards.picked.length ? others : [...others.slice(0, 1), key];
    cards.number += 1;
    mark(cards);
    cards.send("choice", { view: cards.data.view, number: cards.number, keys: cards.picked });
  });
  return cards;
}

export default function ({ data, parentElement, setStateValue }) {
  const root = parentElement.querySelector(".tp-scenarios");
  const cards = (root.cards ??= start(root));
  const news = JSON.parse(data);
  if (news.view !== cards.data?.view || news.number >= cards.number) {
    Object.assign(cards, { number: news.number, picked: news.picked });
  }
  Object.assign(cards, { data: news, send: setStateValue });
  refresh(cards);
}
