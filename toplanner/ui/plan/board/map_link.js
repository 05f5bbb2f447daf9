// The timetables' half of the talk with the map, which is in a frame of its own.

export function linkToMap(root) {
  const frame = () => document.querySelector(".st-key-map-plan iframe")?.contentWindow;
  const tell = (news) => frame()?.postMessage({ toplanner: news }, window.origin);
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
  window.removeEventListener("message", window.tpFromMap);
  window.addEventListener("message", (window.tpFromMap = ({ source, data }) => {
    if (source !== frame() || !data?.toplanner) return;
    Object.assign(state, data.toplanner);
    restore();
    if ("pointed" in data.toplanner) reveal(root.querySelector(".tp-pointed"));
  }));
  return { restore, showAlone: (day) => tell({ alone: day }) };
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
