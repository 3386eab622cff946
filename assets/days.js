// The Glucose page's calendar: mark the open day, and go to another with the arrow keys.

(({ all, on, delegate }) => {
  const STEPS = { ArrowLeft: -1, ArrowRight: 1 };
  const cells = () => all(".day-cell");
  const marked = () => cells().find((cell) => cell.ariaPressed === "true");

  /** Mark one day. Only it takes a Tab, so that 92 days are one stop for the keyboard. */
  function mark(day) {
    for (const cell of cells()) {
      cell.ariaPressed = cell.dataset.day === day;
      cell.tabIndex = cell.dataset.day === day ? 0 : -1;
    }
    const [cell, calendar] = [marked(), document.querySelector(".calendar")];
    if (!cell) return;
    const latest = cell.offsetTop;
    const earliest = latest + cell.offsetHeight - calendar.clientHeight;
    calendar.scrollTop = Math.max(earliest, Math.min(calendar.scrollTop, latest));
  }

  /** Open the day that is some days from the marked one, if there is one. */
  function step(days) {
    const cell = cells()[cells().indexOf(marked()) + days];
    cell?.click();
    return cell;
  }

  // The mark moves at once, so that quick key presses do not wait for the server.
  delegate("click", ".day-cell", ({ dataset }) => mark(dataset.day));
  on("drawn", () => mark(document.querySelector("[data-open-day]")?.dataset.openDay));
  delegate("click", "[data-step]", ({ dataset }) => step(Number(dataset.step)));
  // A link in a table opens a day too, and hands the keys over to it.
  delegate("click", ".link[data-reveals=day]", () => marked()?.focus({ preventScroll: true }));

  delegate("keydown", ".days-card", (card, event) => {
    const week = getComputedStyle(card.querySelector(".calendar")).gridTemplateColumns.split(" ");
    const days = { ...STEPS, ArrowUp: -week.length, ArrowDown: week.length }[event.key];
    if (!days || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    step(days)?.focus({ preventScroll: true });
  });
})(glucopi);
