// Fits Streamlit's frame to the window: opens and closes the sidebar, and makes room for notices.

// Below the first width the sidebar covers the page. Below the second it leaves the plan too little room.
const COVERS = "(max-width: 768px)";
const CROWDS = "(max-width: 1180px)";

// It is there only while the sidebar is open.
const closer = () => document.querySelector('[data-testid="stSidebarCollapseButton"] button');

function watchScreen() {
  const screen = { notices: new ResizeObserver(makeRoom) };
  window.addEventListener("click", ({ target, isTrusted }) => {
    if (target.closest?.(".tp-open-settings")) {
      document.querySelector('[data-testid="stExpandSidebarButton"]')?.click();
      requestAnimationFrame(() => closer()?.focus({ preventScroll: true }));
    } else if (target.closest?.(".tp-close-settings")) {
      closer()?.click();
      requestAnimationFrame(focusOpener);
    } else if (isTrusted && closer()?.contains(target)) requestAnimationFrame(focusOpener);
  }, true);
  if (matchMedia(CROWDS).matches) closer()?.click();
  // Settings is hidden until the listener above is in place, or a click on it would be lost.
  document.documentElement.style.setProperty("--tp-opener", "visible");
  return screen;
}

function focusOpener() {
  document.querySelector(".tp-open-settings")?.focus({ preventScroll: true });
}

// In a small window the page ends above the notices, so that they cover nothing.
function makeRoom() {
  const top = document.querySelector(".st-key-notice-box")?.getBoundingClientRect().top;
  const height = top ? Math.ceil(innerHeight - top) : 0;
  document.documentElement.style.setProperty("--tp-notices", `${height}px`);
}

// `uncovered` counts the times that the page has had something new to show, such as another trip.
export function fitScreen(uncovered) {
  const screen = (window.tpScreen ??= watchScreen());
  if (screen.uncovered < uncovered) {
    if (matchMedia(COVERS).matches) closer()?.click();
    document.querySelector('[data-testid="stMain"]').scrollTop = 0;
  }
  screen.uncovered = uncovered;
  screen.notices.disconnect();
  const notices = document.querySelector(".st-key-notices");
  if (notices) screen.notices.observe(notices);
  else makeRoom();
}
