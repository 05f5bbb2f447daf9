// Keeps the page from taking input that would be lost.
//
// Streamlit does not draw the page again when its connection returns. If the server has restarted or
// has forgotten the session, it knows none of the page's widgets, and ignores the first use of one.
// So the page is inert from the loss of the connection until a new drawing is complete.
const CONTENT = ["stMainBlockContainer", "stSidebarUserContent", "stPopoverBody"]
  .map((id) => `[data-testid="${id}"]`).join();
const INPUTS = "button:not([aria-haspopup]), input, label, [role=option], .tp-board";

function setInert(isInert) {
  for (const part of document.querySelectorAll(CONTENT)) {
    part.inert = isInert;
    part.ariaDisabled = isInert ? "true" : null;
  }
}

// `pulse.drawing` names the latest drawing, and a `pulse.due` of 0 asks for another.
export function watchConnection(pulse) {
  const app = document.querySelector("[data-test-connection-state]");
  const notice = Object.assign(document.createElement("div"), { className: "tp-connection", role: "status" });
  document.body.append(notice);
  // While the page is inert: what had the focus, and which drawing showed when the connection returned.
  let outage = null;
  // A connection can be dead for a while before the browser notices, as after a laptop's sleep.
  let lastUsedDrawing = null;

  for (const name of ["pointerup", "keydown"]) {
    window.addEventListener(name, ({ target }) => {
      if (outage) return;
      notice.textContent = "";
      if (target.closest?.(INPUTS)) lastUsedDrawing = pulse.drawing;
    }, true);
  }

  function update() {
    if (app.dataset.testConnectionState !== "CONNECTED") {
      outage ??= { focus: document.activeElement, isUnanswered: lastUsedDrawing === pulse.drawing };
      outage.oldDrawing = null;
      notice.textContent = "Reconnecting…";
      setInert(true);
    } else if (outage && !outage.oldDrawing) {
      outage.oldDrawing = pulse.drawing;
      pulse.due = pulse.answerDue = 0;
    } else if (outage && outage.oldDrawing !== pulse.drawing && app.dataset.testScriptState !== "running") {
      setInert(false);
      outage.focus?.focus({ preventScroll: true });
      notice.textContent =
        outage.isUnanswered ? "Connected again. Your last change may not have arrived, so check it." : "";
      outage = null;
    }
  }

  new MutationObserver(update)
    .observe(app, { attributeFilter: ["data-test-connection-state", "data-test-script-state"] });
  return update;
}
