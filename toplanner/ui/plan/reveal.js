// Scrolls to the status line once, when the panel below it comes. A change may be made far from it.
export default function ({ parentElement }) {
  if (parentElement.hasRevealed) return;
  parentElement.hasRevealed = true;
  const status = document.querySelector(".st-key-status");
  if (status.getBoundingClientRect().top < 0) status.scrollIntoView({ block: "start", behavior: "smooth" });
}
