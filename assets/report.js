// Copy the typed label and comment to the sheets, and move to the second what the first cannot hold.

(({ all, messages, server, on, delegate }) => {
  const SAVE_AFTER_MS = 400;
  let saving, typed, wasRefused;

  /** Save the latest text, again and again if the server cannot be reached. */
  async function save() {
    clearTimeout(saving);
    saving = null;
    if (typed.patient !== glucopi.status.digests.patient) return;
    const reply = await server.send("action/annotate", typed.fields);
    if (reply.trouble) return setTimeout(save, glucopi.settings.pollMs);
    if (wasRefused) messages.dismiss();
    wasRefused = !server.report(reply);
  }
  // The server must have the text before whatever the user does next, so that it can ask first.
  on("focusout drop", () => saving && save());
  delegate("input", "#annotation", (form) => {
    const fields = Object.fromEntries(new FormData(form));
    typed = { fields, patient: glucopi.status.digests.patient };
    clearTimeout(saving);
    saving = setTimeout(save, SAVE_AFTER_MS);
  });

  function copyTyped() {
    for (const { name, value } of all("#annotation [name]")) {
      for (const place of all(`.sheet-${name}`)) {
        if (place.textContent !== value) place.replaceChildren(value);
      }
    }
  }

  /** Move as little as it takes for the first sheet to keep its height. No type ever shrinks. */
  function paginate(sheets) {
    const first = sheets.firstElementChild;
    const pageHeight = parseFloat(getComputedStyle(first).minHeight);
    const hasText = (part) => first.querySelector(`.sheet-${part}:not(:empty)`);
    for (const parts of [[], ["comment"], ["notes"], ["notes", "comment"]]) {
      const moved = parts.filter(hasText).join(" ");
      if (moved) sheets.dataset.moved = moved;
      else delete sheets.dataset.moved;
      if (first.offsetHeight <= pageHeight) return;
    }
  }

  function fitPreview(sheets) {
    const paper = sheets.parentElement;
    const room = paper.clientWidth - 2 * parseFloat(getComputedStyle(paper).paddingLeft);
    const scale = Math.min(1, room / sheets.offsetWidth);
    sheets.style.setProperty("--preview", scale);
    sheets.style.setProperty("--unused", `${(scale - 1) * sheets.offsetHeight}px`);
  }

  on("resize drawn input", () => {
    const sheets = document.querySelector(".sheets");
    if (!sheets) return;
    copyTyped();
    paginate(sheets);
    fitPreview(sheets);
  });
  delegate("click", "[data-print]", () => print());
})(glucopi);
