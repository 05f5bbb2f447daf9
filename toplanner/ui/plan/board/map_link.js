// The timetables' half of the talk with the map, which is in a frame of its own.

export function linkToMap(root) {
  const frame = () => document.querySelector(".st-key-map-plan iframe")?.contentWindow;
  // Not postMessage, which would wait behind Streamlit's drawing.
  const tell = (detail) => frame()?.dispatchEvent(new CustomEvent("tp-to-map", { detail }));
  const state = { pointed: null, alone: null };
  const restore = () => {
    for (const row of root.querySelectorAll("[data-place]")) {
      row.classList.toggle("tp-pointed", Number(row.dataset.place) === state.pointed);
    }
    for (const button of root.querySelectorAll('[data-do="alone"]')) {
      button.ariaPressed = Number(button.closest("[data-day]").dataset.day) === state.alone;
    }
  };
  const point = ({ target }) => {
    const place = target.closest("[data-place]")?.dataset.place;
    tell({ pointed: place === undefined ? null : Number(place) });
  };
  for (const event of ["pointerover", "focusin"]) root.addEventListener(event, point);
  root.addEventListener("pointerleave", () => tell({ pointed: null }));
  window.removeEventListener("tp-from-map", window.tpFromMap);
  window.addEventListener("tp-from-map", (window.tpFromMap = ({ detail }) => {
    Object.assign(state, detail);
    restore();
    if ("pointed" in detail) reveal(root.querySelector(".tp-pointed"));
  }));
  const showAlone = (day) => {
    tell({ alone: day });
    frame()?.frameElement.scrollIntoView({ block: "nearest" }); // On a phone it is far above.
  };
  return { restore, showAlone, show: (plan) => tell({ plan }) };
}

// Within its own box only: the page must not move under the pointer.
function reveal(row) {
  const box = row?.closest(".tp-days, .tp-rows");
  if (!box) return;
  const [inner, outer] = [row.getBoundingClientRect(), box.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    box.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
  }
}
