// Drag across the trace to add a peak, with a mouse, a pen or a finger.

(() => {
  const SHORTEST_DRAG_PX = 4;
  let drag = null;

  /** Return the pointer's distance from the left of the plot, within the plot. */
  function across(event) {
    const { left, width } = drag.plot;
    return Math.max(0, Math.min(event.clientX - left, width));
  }

  function timeAt(pixels) {
    const { toMs, toText, chart } = glucopi.trace;
    const [first, last] = chart().layout.xaxis.range.map(toMs);
    return toText(first + (pixels / drag.plot.width) * (last - first));
  }

  function abandon() {
    drag?.box.remove();
    drag = null;
  }

  document.addEventListener("pointerdown", (event) => {
    abandon();
    const isOnPlot = event.target.matches?.('.trace-slot .nsewdrag[data-subplot="xy"]');
    if (!isOnPlot || event.button !== 0 || !glucopi.trace.chart()?.layout.meta) return;
    const plot = event.target.getBoundingClientRect();
    const box = glucopi.element("div", { className: "brush" });
    drag = { plot, box, slot: event.target.closest(".trace-slot") };
    drag.from = across(event);
  });

  document.addEventListener("pointermove", (event) => {
    if (!drag) return;
    const [to, slot] = [across(event), drag.slot.getBoundingClientRect()];
    Object.assign(drag.box.style, {
      left: `${drag.plot.left - slot.left + Math.min(drag.from, to)}px`,
      width: `${Math.abs(to - drag.from)}px`,
      top: `${drag.plot.top - slot.top}px`,
      height: `${drag.plot.height}px`,
    });
    if (!drag.box.isConnected) drag.slot.append(drag.box);
  });

  document.addEventListener("pointerup", async (event) => {
    if (!drag || Math.abs(across(event) - drag.from) < SHORTEST_DRAG_PX) return abandon();
    const span = { start: timeAt(drag.from), end: timeAt(across(event)) };
    const exact = document.querySelector("[data-exact]").ariaPressed === "true" ? "yes" : "";
    const { box } = drag;
    drag = null;
    await glucopi.server.act("add_peak", { ...span, exact });
    box.remove();
  });

  document.addEventListener("pointercancel", abandon);
  document.addEventListener("keydown", (event) => event.key === "Escape" && abandon());
  glucopi.onClick("exact", (button) => {
    button.ariaPressed = String(button.ariaPressed !== "true");
  });
})();
