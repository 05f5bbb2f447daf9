// Streamlit forgets a change of page if the old page sends a message just after it, as a map does
// once it has loaded. That goes for Back too. So the chosen page's link is pressed whenever another
// page is drawn instead.
const LINKS = '[class*="st-key-link-"] a';

function watchMenu() {
  const choice = { page: null };
  window.addEventListener("click", ({ target, defaultPrevented }) => {
    const link = target.closest?.(LINKS);
    if (link && defaultPrevented) choice.page = pageAt(pathOf(link));
    // A button on the chosen page may lead on to another.
    else if (document.querySelector(`.st-key-page-${choice.page}`)) choice.page = null;
  });
  window.addEventListener("popstate", () => {
    choice.page = pageAt(location.pathname.split("/").pop()) ?? pageAt("");
  });
  return choice;
}

// The links are relative, and that of the first page is empty.
function pathOf(link) {
  return link.getAttribute("href").split("?")[0];
}

// A page's title is in the key of its own link, which is the last one that leads to it.
function pageAt(path) {
  const link = [...document.querySelectorAll(LINKS)].findLast((other) => pathOf(other) === path);
  return link?.closest('[class*="st-key-link-"]').className.match(/st-key-link-(\w+)/)[1];
}

export function keepChosenPage(drawn) {
  const { page } = (window.tpChoice ??= watchMenu());
  if (page && page !== drawn) document.querySelector(`[class*="st-key-link-${page}"] a`)?.click();
}
