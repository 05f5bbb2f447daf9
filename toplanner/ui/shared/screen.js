// Fits Streamlit's frame to the window: opens and closes the sidebar, and makes room for notices.

// Below the first width the sidebar covers the page. Below the second it leaves the plan too little room.
const COVERS = "(max-width: 768px)";
const CROWDS = "(max-width: 1180px)";

const isOpen = () => document.querySelector('[data-testid="stSidebar"][aria-expanded="true"]');
const closer = () => document.querySelector('[data-testid="stSidebarCollapseButton"] button');

function closeSidebar() {
  if (isOpen()) closer()?.click();
}

function watchScreen() {
  const screen = { isChosen: false, notices: new ResizeObserver(makeRoom) };
  window.addEventListener("click", ({ target, isTrusted }) => {
    if (target.closest?.(".tp-open-settings")) {
      document.querySelector('[data-testid="stExpandSidebarButton"]')?.click();
      requestAnimationFrame(() => closer()?.focus({ preventScroll: true }));
    } else if (target.closest?.(".tp-close-settings")) closeSidebar();
    else if (!(isTrusted && target.closest?.('[data-testid="stSidebarCollapseButton"]'))) return;
    screen.isChosen = true;
    if (!target.closest(".tp-open-settings")) requestAnimationFrame(() => focusOpener());
  }, true);
  // The sidebar comes some time after the page, and anew with each page.
  new MutationObserver(() => {
    const sidebar = document.querySelector('[data-testid="stSidebar"]');
    if (!sidebar) return;
    // Streamlit only slides it out of sight, so the keyboard would still go through it.
    if (sidebar.inert !== !isOpen()) sidebar.inert = !isOpen();
    if (sidebar.isFitted || !closer()) return;
    sidebar.isFitted = true;
    if (!screen.isChosen && matchMedia(CROWDS).matches) closeSidebar();
  }).observe(document.querySelector('[data-testid="stAppViewContainer"]'), {
    childList: true, subtree: true, attributeFilter: ["aria-expanded"],
  });
  return screen;
}

function focusOpener() {
  document.querySelector(".tp-open-settings")?.focus({ preventScroll: true });
}

// In a small window the page ends above the notices, so that they cover nothing.
function makeRoom() {
  const height = document.querySelector(".st-key-notices")?.offsetHeight ?? 0;
  document.documentElement.style.setProperty("--tp-notices", `${height}px`);
}

// `uncovered` counts the times that the page has had something new to show, such as another trip.
export function fitScreen(uncovered) {
  const screen = (window.tpScreen ??= watchScreen());
  if (screen.uncovered < uncovered && matchMedia(COVERS).matches) closeSidebar();
  screen.uncovered = uncovered;
  screen.notices.disconnect();
  makeRoom();
  const notices = document.querySelector(".st-key-notices");
  if (notices) screen.notices.observe(notices);
}
