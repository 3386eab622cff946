// Link a peak's picture, its place on the trace and its point on the map: point at one, see all.

(() => {
  let pinned = null;
  const pictures = () => [...document.querySelectorAll("[data-peak]")];

  function peakAt(event) {
    const point = event?.points[0];
    if (point?.customdata?.startsWith("peak ")) return point.customdata.slice("peak ".length);
    if (typeof point?.x !== "string") return null;
    const time = glucopi.trace.toMs(point.x);
    const picture = pictures().find(({ dataset }) => {
      const [start, end] = dataset.span.split(" ").map(glucopi.trace.toMs);
      return start <= time && time <= end;
    });
    return picture?.dataset.peak ?? null;
  }

  /** Lay a marker over a chart, which is far quicker than redrawing it. */
  function mark(chart, className, place) {
    const frame = chart?.closest(".chart");
    frame?.querySelector(".link-mark")?.remove();
    if (!frame || !place) return;
    const marker = glucopi.element("div", { className: `link-mark ${className}` });
    const pixel = (axis, value) => axis._offset + axis.d2p(value);
    const { xaxis, yaxis } = chart._fullLayout;
    for (const [side, size] of Object.entries(
      place(
        (x) => pixel(xaxis, x),
        (y) => pixel(yaxis, y),
        yaxis,
      ),
    )) {
      marker.style[side] = `${size}px`;
    }
    frame.append(marker);
  }

  function highlight(top) {
    const picture = pictures().find(({ dataset }) => dataset.peak === top);
    for (const each of pictures()) each.classList.toggle("linked", each === picture);
    const [start, end] = picture?.dataset.span.split(" ") ?? [];
    mark(
      glucopi.chart("#explore-trace"),
      "band",
      picture &&
        ((x, _, yaxis) => ({
          left: x(start),
          width: x(end) - x(start),
          top: yaxis._offset,
          height: yaxis._length,
        })),
    );
    const map = glucopi.chart("#explore-map");
    const singles = map?.data.find((part) => part.customdata?.includes(`peak ${top}`));
    const index = singles?.customdata.indexOf(`peak ${top}`);
    mark(
      map,
      "ring",
      singles && ((x, y) => ({ left: x(singles.x[index]), top: y(singles.y[index]) })),
    );
    return picture;
  }

  for (const type of ["pointerover", "focusin"]) {
    document.addEventListener(type, ({ target }) => {
      const top = target.closest?.("[data-peak]")?.dataset.peak;
      if (top) highlight(top);
    });
  }
  for (const type of ["pointerout", "focusout"]) {
    document.addEventListener(
      type,
      ({ target }) => target.closest?.("[data-peak]") && highlight(pinned),
    );
  }

  // The markers are placed in pixels, so they follow whenever a chart is drawn again.
  glucopi.events.addEventListener("drawn", () => {
    for (const chart of ["#explore-trace", "#explore-map"].map(glucopi.chart)) {
      if (!chart || chart.isLinked) continue;
      chart.isLinked = true;
      chart.on("plotly_afterplot", () =>
        highlight(document.querySelector(".linked")?.dataset.peak ?? pinned),
      );
    }
  });

  glucopi.provide({
    pointAtPeak(hover) {
      highlight(peakAt(hover) ?? pinned);
    },
    pinPeak(click) {
      pinned = peakAt(click);
      const picture = highlight(pinned);
      if (!picture) return;
      glucopi.trace.show(pinned);
      picture.parentElement.scrollTo({ top: picture.offsetTop - picture.offsetHeight });
    },
  });
})();
