// Give life to the controls that components/controls.py makes, by their data attributes.

(({ all, element, messages, server, on, delegate }) => {
  async function run(control) {
    const { action, arguments: fixed } = control.dataset;
    const fields = control.elements ? Object.fromEntries(new FormData(control)) : {};
    const menu = control.closest(".menu");
    if ((await server.act(action, { ...fields, ...JSON.parse(fixed) })) && menu) closeMenu(menu);
  }

  const SLOW_DOUBLE_CLICK_MS = 900;
  const STILL_PIXELS = 5;
  let last = {};

  /** Whether a click is the second of two. A redraw may have put another control under it. */
  function isSecondClick({ action, arguments: fixed, repeats }, { detail, timeStamp, x, y }) {
    const isKey = detail === 0;
    if (isKey || (repeats && action === last.action)) return false;
    if (action === last.action && fixed === last.fixed) return detail > 1;
    const isStill = Math.hypot(x - last.x, y - last.y) < STILL_PIXELS;
    return isStill && (detail > 1 || timeStamp - last.timeStamp < SLOW_DOUBLE_CLICK_MS);
  }

  delegate("click", "button[data-action], [data-action] button", (button, event) => {
    const { dataset } = button.closest("[data-action]");
    if (isSecondClick(dataset, event)) return event.preventDefault();
    const { timeStamp, x, y } = event;
    last = { action: dataset.action, fixed: dataset.arguments, timeStamp, x, y };
    if (button.dataset.action) run(button);
  });
  // Long work is done a few seconds at a time. Each new drawing of this button asks for more.
  on("drawn", () => {
    for (const button of all("[data-unprompted]")) {
      if (button.pressedAt === button.dataset.unprompted) continue;
      button.pressedAt = button.dataset.unprompted;
      run(button);
    }
  });
  on("submit", (event) => event.preventDefault());
  delegate("submit", "[data-action]", run);
  delegate("click", "[data-set]", ({ dataset }) => {
    dash_clientside.set_props(dataset.set, { data: JSON.parse(dataset.value) });
    document.getElementById(dataset.reveals)?.scrollIntoView({ block: "nearest" });
  });

  delegate("click", "[data-download]", async ({ dataset }) => {
    closeMenus();
    const reply = await server.send(`download/${dataset.download}`);
    if (!server.report(reply)) return;
    const href = URL.createObjectURL(reply.file);
    element("a", { href, download: reply.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10_000);
  });

  delegate("click", "[data-image]", ({ dataset: { image, format } }) => {
    const chart = glucopi.chart(`#${image}`);
    if (!chart?.data.length) return messages.show("That chart is empty, so far.");
    dispatchEvent(new Event("snapshot"));
    const simulated = chart.layout.annotations?.some((note) => note.text.startsWith("simulated"));
    const filename = `glucopi-${simulated ? "simulated-" : ""}${image}`;
    const [width, height] = [Math.max(chart.clientWidth, 720), Math.max(chart.clientHeight, 440)];
    Plotly.downloadImage(chart, { format, filename, width, height, scale: 2 });
  });

  function closeMenu(menu) {
    if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu.open = false;
  }
  function closeMenus(besides = null) {
    for (const menu of all(".menu[open]")) if (!menu.contains(besides)) closeMenu(menu);
  }
  on("pointerdown focusin", ({ target }) => closeMenus(target));
  on("keydown", ({ key }) => key === "Escape" && closeMenus());

  // A redraw may replace or disable a control, which would send a keyboard user to the top.
  let focused = null;
  const identify = ({ dataset, form, ariaLabel, textContent }) =>
    dataset.focus ?? (form?.dataset.arguments ?? "") + (ariaLabel ?? textContent);
  on("pointerdown focusin", ({ type, target }) => {
    const panel = type === "focusin" && target.parentElement?.closest("main [id]");
    focused = panel && { target, name: identify(target), panel: panel.id };
  });
  on("drawn", () => {
    // fields.js looks after its own inputs.
    if (!focused || focused.target.field) return;
    if (focused.target.isConnected && !focused.target.disabled) return;
    if (![document.body, focused.target].includes(document.activeElement)) return;
    const controls = all(`#${focused.panel} :is(:enabled, summary)`).filter((c) => c.offsetParent);
    const same = controls.find((control) => identify(control) === focused.name);
    (same ?? controls[0])?.focus({ preventScroll: true });
  });

  // What the browser knows better than the server.
  on("status drawn", () => {
    for (const link of all("nav a")) {
      link.ariaCurrent = link.pathname === location.pathname ? "page" : null;
    }
    for (const button of all("[data-unit]")) {
      button.ariaPressed = button.dataset.unit === glucopi.status.unit;
    }
    for (const select of all("[data-options]")) {
      if (select.unpacked === select.dataset.options) continue;
      select.unpacked = select.dataset.options;
      const options = JSON.parse(select.unpacked);
      select.replaceChildren(...options.map(([value, text]) => new Option(text, value)));
    }
  });
})(glucopi);
