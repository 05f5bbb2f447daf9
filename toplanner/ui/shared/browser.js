// Keeps the secret by which this browser's trips are listed, reports Back and Forward, and
// uncovers a new trip.
export default function ({ data, setStateValue }) {
  const kept = document.cookie.match(new RegExp(`(?:^|; )${data.name}=(${data.form})(?:;|$)`))?.[1];
  const secure = location.protocol === "https:" ? "; Secure" : "";
  document.cookie =
    `${data.name}=${kept ?? data.secret}; Max-Age=${data.seconds}; Path=/; SameSite=Lax${secure}`;
  // Two first tabs may have opened at once, or a proxy may not pass cookies on.
  if (kept && kept !== data.secret) setStateValue("secret", kept);

  // On a phone the sidebar covers the page, which must show once it has another trip.
  if (window.tpSwitches < data.switches && matchMedia("(max-width: 768px)").matches) {
    document.querySelector('[data-testid="stSidebarCollapseButton"] [aria-expanded="true"]')?.click();
  }
  window.tpSwitches = data.switches;

  // To the server, the address from a moment ago looks the same as one that was returned to.
  const page = location.pathname;
  const returned = () => {
    if (location.pathname === page) setStateValue("returned", { at: Date.now(), query: location.search });
  };
  window.removeEventListener("popstate", window.tpReturned);
  window.addEventListener("popstate", (window.tpReturned = returned));
}
