// Asks for the next drawing of the page once the last one has arrived, while work goes on.
//
// Streamlit lets a newer message replace one that it has not begun to handle. So no beat is sent
// while the page is being drawn, nor between a press on a button and the server's answer to it.
import { watchConnection } from "./connection.js";
import { keepChosenPage } from "./menu.js";
import { fitScreen } from "./screen.js";

const PAUSE_AFTER_INPUT = 400;
const LONGEST_WAIT_FOR_ANSWER = 2500;
const RESEND_AFTER = 5000;

function start() {
  const pulse = { due: Infinity, quietUntil: 0, answerDue: 0, pressed: false };
  const listen = (events, handle) =>
    events.forEach((name) => window.addEventListener(name, handle, true));
  const pause = () => { pulse.quietUntil = performance.now() + PAUSE_AFTER_INPUT; };
  listen(["pointerdown"], () => { pulse.pressed = true; });
  listen(["pointerup", "pointercancel"], () => { pulse.pressed = false; pause(); });
  listen(["pointermove"], (event) => { pulse.pressed &&= event.buttons > 0; });
  listen(["click", "keydown"], (event) => {
    pause();
    const sends = event.type === "click"
      ? event.target.closest?.("button:not([aria-haspopup], .tp-board *, [class^=tp-]), a:not(.tp-board *)")
      : event.key === "Enter" && !event.target.closest?.(".tp-board");
    if (sends) pulse.answerDue = performance.now() + LONGEST_WAIT_FOR_ANSWER;
  });
  // Another tab may have changed the trip meanwhile.
  document.addEventListener("visibilitychange", () => { if (!document.hidden) pulse.due = 0; });
  setInterval(() => {
    const now = performance.now();
    const drawing = document.querySelector('[data-test-script-state="running"]');
    const waiting = now < Math.max(pulse.due, pulse.quietUntil, pulse.answerDue);
    if (waiting || drawing || pulse.pressed || document.hidden) return;
    pulse.due = now + RESEND_AFTER;
    pulse.beat();
  }, 40);
  pulse.checkConnection = watchConnection(pulse);
  return pulse;
}

export default function ({ data, setTriggerValue }) {
  const pulse = (window.tpPulse ??= start());
  pulse.beat = () => setTriggerValue("beat", true);
  if (pulse.drawing === data.drawing) return;
  const handled = `${data.page} ${data.actions}`;
  if (pulse.handled !== handled) pulse.answerDue = 0;
  pulse.drawing = data.drawing;
  pulse.handled = handled;
  pulse.due = data.seconds === null ? Infinity : performance.now() + 1000 * data.seconds;
  pulse.checkConnection();
  keepChosenPage(data.page);
  fitScreen(data.uncovered);
}
