// This tab's secret, and what the other scripts share. Dash loads the scripts in order of name.

window.glucopi = {
  /** Fires "status" with the server's latest word on this tab. */
  events: new EventTarget(),
  status: null,
  prefix: JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix,

  /** Make functions available to the pages' clientside callbacks. */
  provide(functions) {
    window.dash_clientside ??= {};
    window.dash_clientside.glucopi = { ...window.dash_clientside.glucopi, ...functions };
  },

  /** Return the element that Plotly has drawn a chart in, or null if it has not yet. */
  chart(selector) {
    const element = document.querySelector(`${selector} .js-plotly-plot`);
    return element?._fullLayout ? element : null;
  },

  /** Call `handle` with the button, when one that has this data attribute is clicked. */
  onClick(attribute, handle) {
    document.addEventListener("click", (event) => {
      const button = event.target.closest?.(`button[data-${attribute}]`);
      if (button) handle(button);
    });
  },

  /** Make an element. Text stays text. */
  element(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  },
};

(() => {
  // A browser set to block site data has no sessionStorage; then the tab lasts until a reload.
  let storage = {};
  try {
    storage = window.sessionStorage;
  } catch {}
  glucopi.storage = storage;

  // Duplicating a tab copies its storage while the first is still in use. A reload does not.
  if (!storage.secret || storage.inUse) {
    const bytes = crypto.getRandomValues(new Uint8Array(32));
    storage.secret = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
    delete storage.heldData;
  }
  glucopi.secret = storage.secret;
  storage.inUse = "yes";
  addEventListener("pageshow", () => (storage.inUse = "yes"));
  addEventListener("pagehide", () => delete storage.inUse);
  // A browser may unload a frozen background tab without warning, and reload it later.
  document.addEventListener("freeze", () => delete storage.inUse);
  document.addEventListener("resume", () => (storage.inUse = "yes"));
})();
