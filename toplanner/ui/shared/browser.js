// Keeps the secret by which this browser's trips are listed and the units that it has chosen, and
// reports Back and Forward.
export default function ({ data, setStateValue }) {
  const kept = document.cookie.match(new RegExp(`(?:^|; )${data.name}=(${data.form})(?:;|$)`))?.[1];
  const secure = location.protocol === "https:" ? "; Secure" : "";
  const terms = `Max-Age=${data.seconds}; Path=/; SameSite=Lax${secure}`;
  document.cookie = `${data.name}=${kept ?? data.secret}; ${terms}`;
  if (data.units) document.cookie = `${data.units}; ${terms}`;
  // Two first tabs may have opened at once, or a proxy may not pass cookies on.
  if (kept && kept !== data.secret) setStateValue("secret", kept);

  // To the server, the address from a moment ago looks the same as one that was returned to.
  const page = location.pathname;
  const returned = () => {
    if (location.pathname === page) setStateValue("returned", { at: Date.now(), query: location.search });
  };
  window.removeEventListener("popstate", window.tpReturned);
  window.addEventListener("popstate", (window.tpReturned = returned));
}
