// The messages at the foot of the window, and the questions that the server asks.

(({ element, on, delegate }) => {
  const INFO_MS = 8000;
  const byId = (id) => document.getElementById(id);
  const [notice, dialog] = [byId("notice"), byId("question")];
  const closed = () => new Promise((resolve) => dialog.addEventListener("close", resolve));
  const dismiss = () => notice.replaceChildren();

  /** Show an "error", which stays until it is dismissed or the user acts again, or an "info". */
  function show(text, kind = "error") {
    const close = { className: "button tiny", ariaLabel: "Dismiss", onclick: dismiss };
    const message = element("p", { className: `message ${kind}` }, text);
    message.append(element("button", close, "×"));
    notice.replaceChildren(message);
    if (kind === "info") setTimeout(() => message.remove(), INFO_MS);
  }

  /** Keep one of the templates of components/shell.py on show, or none. */
  function hold(slot, template) {
    const html = template ? byId(template).innerHTML : "";
    if (byId(slot).innerHTML !== html) byId(slot).innerHTML = html;
  }

  /** Show that something is going on until it is done, and resolve to its outcome. */
  function during(work, ...content) {
    const message = element("p", { className: "message busy" }, ...content);
    dismiss();
    byId("busy").append(message);
    return work.finally(() => message.remove());
  }

  /** Resolve to the answer, which is empty if the user cancels, and whether it is for all files. */
  async function ask(subject, { question, choices, erases }, offerForAll) {
    const forAll = element("input", { type: "checkbox" });
    const button = (value, label, kind = "") =>
      element("button", { className: `button ${kind}`, onclick: () => dialog.close(value) }, label);
    while (dialog.open) await closed();
    dialog.replaceChildren(
      subject ? element("p", { className: "hint" }, subject) : "",
      element("h2", { id: "question-text" }, question),
      offerForAll ? element("label", {}, forAll, ` ${offerForAll}`) : "",
      ...choices.map((choice) => button(...choice)),
      button("", "Cancel", "quiet"),
    );
    dialog.returnValue = "";
    dialog.showModal();
    // One Enter too many must not erase anything.
    if (erases) dialog.lastChild.focus();
    await closed();
    dialog.replaceChildren();
    return { answer: dialog.returnValue, isForAll: forAll.checked };
  }

  glucopi.messages = { show, dismiss, hold, during, ask };
  delegate("click", "nav a", dismiss);
  on("keydown", ({ key }) => key === "Escape" && dismiss());
  // Only our own: the content security policy also fails the scripts that a virus scanner adds.
  const ours = "script:is([src*='/_dash-'], [src*='/assets/'])";
  delegate("error", ours, () => hold("missing", "missing-script"));
})(glucopi);
