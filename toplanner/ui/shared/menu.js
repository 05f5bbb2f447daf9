// Streamlit forgets a change of page if the old page sends a message just after it, as a map does
// once it has loaded. That goes for Back too. So the chosen page's link is pressed whenever another
// page is drawn instead.
function watchMenu() {
  const choice = { page: null };
  window.addEventListener("click", ({ target, defaultPrevented }) => {
    const link = target.closest?.(".st-key-menu a");
    if (link && defaultPrevented) choice.page = link.textContent.trim();
    // A button on the chosen page may lead on to another.
    else if (document.querySelector(`.st-key-page-${choice.page}`)) choice.page = null;
  });
  window.addEventListener("popstate", () => { choice.page = pageAtAddress(); });
  return choice;
}

// The links are relative, and that of the first page is empty.
function pageAtAddress() {
  const links = [...document.querySelectorAll(".st-key-menu a")];
  const leadingTo = (path) => links.find((link) => link.getAttribute("href").split("?")[0] === path);
  return (leadingTo(location.pathname.split("/").pop()) ?? leadingTo(""))?.textContent.trim();
}

export function keepChosenPage(drawn) {
  const { page } = (window.tpChoice ??= watchMenu());
  if (page && page !== drawn) document.querySelector(`.st-key-link-${page} a`)?.click();
}
