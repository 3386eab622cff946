// Copy the typed label and comment to the sheet, and fit the sheet to the screen and the page.

(({ all, server, on, delegate }) => {
  // Letter is the shorter paper: 279 mm less the margins of print.css, and a little to spare.
  const PAGE_HEIGHT_PX = 965;
  const SAVE_AFTER_MS = 400;
  let saving, typed;

  on("input drawn", () => {
    for (const { name, value } of all("#annotation [name]")) {
      document.getElementById(`sheet-${name}`)?.replaceChildren(value);
    }
  });

  /** Save the latest text, again and again if the server cannot be reached. */
  async function save() {
    if (typed.patient !== glucopi.status.digests.patient) return;
    const reply = await server.send("action/annotate", typed.fields);
    if (reply.trouble) setTimeout(save, glucopi.settings.pollMs);
    else server.report(reply);
  }
  delegate("input", "#annotation", (form) => {
    const fields = Object.fromEntries(new FormData(form));
    typed = { fields, patient: glucopi.status.digests.patient };
    clearTimeout(saving);
    saving = setTimeout(save, SAVE_AFTER_MS);
  });

  on("resize drawn input", () => {
    const sheet = document.querySelector(".sheet");
    if (!sheet) return;
    const paper = sheet.parentElement;
    const room = paper.clientWidth - 2 * parseFloat(getComputedStyle(paper).paddingLeft);
    const scale = Math.min(1, room / sheet.offsetWidth);
    sheet.style.setProperty("--preview", scale);
    sheet.style.setProperty("--unused", `${(scale - 1) * sheet.offsetHeight}px`);
  });

  // Many cautions and a long comment make the sheet smaller; nothing is ever cut off.
  on("beforeprint", () => {
    const sheet = document.querySelector(".sheet");
    sheet?.style.setProperty("--fit", Math.min(1, PAGE_HEIGHT_PX / sheet.offsetHeight));
  });
  delegate("click", "[data-print]", () => print());
})(glucopi);
