// The inputs of controls.action_field. Saving one redraws the page while the user types in the
// next, so they are made here, where Dash can neither reset nor replace them.

(({ all, element, server, on, delegate }) => {
  /** Each input on the page, by its field's description. */
  let inputs = new Map();
  /** The input that the user is in, even while a redraw has taken it off the page. */
  let current = null;

  const isEdited = (input) => input.value !== input.saved;

  function make(description) {
    const field = JSON.parse(description);
    const shown = { type: "text", ariaLabel: field.label, maxLength: field.longest };
    return element("input", { ...shown, autocomplete: "off", field, saved: "" });
  }

  async function save(input) {
    if (!isEdited(input)) return;
    const { action, fixed, name } = input.field;
    input.saved = input.value;
    // After a failure the text counts as edited again, so that it is sent once more.
    if (!(await server.act(action, { ...fixed, [name]: input.value }))) input.saved = null;
  }

  /** Show the server's value if that is new, but never in a field that the user is at work in. */
  function adopt(input, value) {
    if (value === input.drawn) return;
    if (isEdited(input)) input.drawn = value;
    else if (input !== current) input.value = input.saved = input.drawn = value;
  }

  /** Put each input where its field now is. Sorting may have moved that to another row. */
  function place() {
    const [before, typingIn] = [inputs, current];
    inputs = new Map();
    for (const slot of all("[data-field]")) {
      const input = before.get(slot.dataset.field) ?? make(slot.dataset.field);
      before.delete(slot.dataset.field);
      inputs.set(slot.dataset.field, input);
      if (input.parentElement !== slot) slot.replaceChildren(input);
      adopt(input, slot.dataset.value);
    }
    for (const gone of before.values()) save(gone);
    current = typingIn?.isConnected ? typingIn : null;
    if (document.activeElement === document.body) current?.focus({ preventScroll: true });
  }

  // A key may come between a redraw and its event.
  on("drawn keydown", place);
  on("pointerdown focusin", ({ target }) => (current = target.field ? target : null));
  delegate("focusout", "[data-field] input", save);
  delegate("keydown", "[data-field] input", (input, { key }) => key === "Enter" && save(input));
})(glucopi);
