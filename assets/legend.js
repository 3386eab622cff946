// Plotly cuts off a legend that is taller than its plot, so .chart in components.css makes room.

new MutationObserver((changes) => {
  const charts = changes.map(({ target }) => target.closest?.(".infolayer")?.closest(".chart"));
  for (const chart of new Set(charts)) {
    chart?.style.setProperty("--legend-rows", chart.querySelectorAll(".legend .traces").length);
  }
}).observe(document.getElementById("react-entry-point"), { childList: true, subtree: true });
