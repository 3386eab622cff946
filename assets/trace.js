// Draw the trace, move through its days, and drag across it to add a peak. A place in time is a
// share of the whole window, which the style sheet turns into pixels for all that lies on top.

(({ element, server, on, delegate }) => {
  const DAY_MS = 86_400_000;
  const SHORTEST_DRAG_PX = 4;
  /** For each page and window, the shares at the left and right of the plot. */
  const views = {};
  let key, first, length, drag;

  // Times are wall-clock, so they are all handled as UTC.
  const toMs = (time) => Date.parse(time.includes("T") ? `${time}Z` : time);
  const shareOf = (time) => (toMs(time) - first) / length;
  const timeAt = (share) => new Date(Math.round(first + share * length)).toISOString().slice(0, 19);
  const clamp = (value, most) => Math.max(0, Math.min(value, most));
  const slot = () => document.querySelector(".trace-slot");
  const chart = () => glucopi.chart(".trace-slot");
  const width = () => views[key][1] - views[key][0];
  const inView = (share) => views[key][0] + share * width();

  /** Return how far across the plot a pointer is. The overview is exactly as wide. */
  function across({ clientX }) {
    const { left, width } = slot().querySelector(".overview").getBoundingClientRect();
    return clamp((clientX - left) / width, 1);
  }

  function frame([left, right]) {
    views[key] = [left, right];
    if (slot()) slot().style = `--left: ${left}; --right: ${right}`;
    return views[key].map(timeAt);
  }

  function moveTo(centre, size = width()) {
    const left = clamp(centre - size / 2, 1 - size);
    Plotly.relayout(chart(), { "xaxis.range": frame([left, left + size]) });
  }

  /** Lay a band over the plot between two shares, or take it away if there are none. */
  function band(className, ...ends) {
    const mark = slot().querySelector(`[class="${className}"]`) ?? element("div", { className });
    mark.style = `--start: ${Math.min(...ends)}; --end: ${Math.max(...ends)}`;
    if (ends.length) slot().querySelector(".over-plot").append(mark);
    else mark.remove();
  }

  const onTrace = (types, selector, handle) =>
    delegate(types, selector, (target, event) => chart()?.layout.meta && handle(target, event));
  onTrace("click", "[data-pan]", ({ dataset }) => moveTo(inView(0.5 + (dataset.pan * 2) / 3)));
  onTrace("click", "[data-show]", ({ dataset }) => moveTo(shareOf(dataset.show)));
  onTrace("click", "[data-zoom]", ({ dataset }) =>
    moveTo(inView(0.5), clamp((dataset.zoom * DAY_MS) / length, 1) || 1),
  );
  onTrace("wheel", ".trace-slot", ({ clientWidth }, event) => {
    if (Math.abs(event.deltaX) <= Math.abs(event.deltaY)) return;
    event.preventDefault();
    moveTo(inView(0.5 + event.deltaX / clientWidth));
  });
  onTrace("pointerdown pointermove", ".overview", (overview, event) => {
    if (event.type === "pointerdown") overview.setPointerCapture(event.pointerId);
    if (overview.hasPointerCapture(event.pointerId)) moveTo(across(event));
  });

  onTrace("pointerdown", ".trace-slot .chart", (_chart, event) => {
    if (event.button === 0) drag = { x: event.clientX, from: inView(across(event)) };
  });
  on("pointermove", (event) => drag && band("brush", drag.from, inView(across(event))));
  on("pointerup pointercancel keydown", async (event) => {
    if (!drag || (event.type === "keydown" && event.key !== "Escape")) return;
    const { x, from } = drag;
    drag = null;
    if (event.type === "pointerup" && Math.abs(event.clientX - x) >= SHORTEST_DRAG_PX) {
      const [start, end] = [from, inView(across(event))].map(timeAt);
      const exact = document.querySelector("[data-exact][aria-pressed=true]") ? "yes" : "";
      await server.act("add_peak", { start, end, exact });
    }
    if (slot()) band("brush");
  });
  delegate("click", "[data-exact]", (box) => (box.ariaPressed = box.ariaPressed !== "true"));

  glucopi.trace = { shareOf, band, moveTo };
  glucopi.drawTrace = (readings, marks) => {
    if (!readings || !marks) return dash_clientside.no_update;
    const layout = structuredClone({ annotations: [], ...readings.layout });
    const [start, stop] = layout.meta.whole.map(toMs);
    if (key !== layout.meta.key && slot()) band("link-mark band");
    [key, first, length] = [layout.meta.key, start, stop - start];
    layout.xaxis.range = frame(views[key] ?? layout.xaxis.range.map(shareOf));
    layout.shapes.push(...marks.shapes);
    layout.annotations.push(...marks.annotations);
    const [trace, ...others] = readings.data;
    const { x, y, line } = trace;
    const reasonAt = (time) => layout.meta.reasons.find(([from, to]) => from < time && time <= to);
    const text = x.map((time) => reasonAt(time)?.[2] ?? "");
    const hovertemplate = trace.hovertemplate.replace("<extra>", "%{text}<extra>");
    // The overview repeats the line, thinner, and the coloured areas outside the range.
    const below = { xaxis: "x2", yaxis: "y2", hoverinfo: "skip" };
    const thin = { x, y, mode: "lines", line: { ...line, width: 0.8 }, ...below };
    const areas = others.filter(({ fill }) => fill).map(({ uid, ...area }) => ({ ...area, ...below }));
    return { data: [{ ...trace, text, hovertemplate }, ...others, thin, ...areas], layout };
  };
})(glucopi);
