// The timetables. Their HTML comes with users' text escaped.
export default function ({ data, parentElement, setTriggerValue }) {
  const box = parentElement.querySelector(".tp-list");
  const choose = (event) => {
    const row = event.target.closest("[data-place]");
    if (row) setTriggerValue("place", row.dataset.place);
  };
  box.onclick = choose;
  box.onkeydown = (event) => event.key === "Enter" && choose(event);
  if (box.shown === data) return;
  box.innerHTML = box.shown = data;
  for (const row of box.querySelectorAll("[data-place]")) row.tabIndex = 0;
}
