// Scrolls to something that has just come, once for each subject, as it may be far from the click.
// `data.back` names the row to return to when it has gone again.
export default function ({ data, parentElement }) {
  if (parentElement.revealed === data.subject) return;
  parentElement.revealed = data.subject;
  const target = document.querySelector(data.target);
  const { top, bottom } = target.getBoundingClientRect();
  if (top >= 0 && Math.min(bottom, top + 120) <= innerHeight) return;
  target.scrollIntoView({ block: "start" });
  if (!data.back) return;
  const gone = new MutationObserver(() => {
    if (target.isConnected && parentElement.revealed === data.subject) return;
    gone.disconnect();
    if (target.isConnected) return;
    const row = [...document.querySelectorAll(".tp-board [data-id]")].find((r) => r.dataset.id === data.back);
    row?.scrollIntoView({ block: "center" });
    row?.focus({ preventScroll: true });
  });
  gone.observe(document.querySelector('[data-testid="stMain"]'), { childList: true, subtree: true });
}
