// Send chosen or dropped files. A file stays here while a question about it is answered, or while
// its recordings are placed, so the server never has to keep its bytes.

(({ all, element, messages, server, settings, on, delegate }) => {
  const [BUNDLE_FILES, BUNDLE_BYTES] = [40, 3_000_000];
  const input = document.getElementById("file-input");
  const takesMany = (kind) => ["cohort", "visit"].includes(kind);
  /** What a file dropped anywhere on this page is for. */
  const pageKind = () => all("[data-drop]").find((z) => z.offsetParent)?.dataset.drop ?? "patient";
  let chosenKind;

  async function openEach(kind, files) {
    const errors = [];
    for (const file of files) {
      const { content, unread } = await read(file);
      const reply = content
        ? await server.converse(`upload/${kind}`, content, file.name)
        : { error: settings.texts[unread] };
      if (reply.error) errors.push(`${file.name}: ${reply.error}`);
      else if (reply.status) server.report(reply);
      if (kind === "patient" && reply.status) nameOpenFile(file.name);
      if (kind === "visit" && reply.status) glucopi.nameFile(reply.status.files.at(-1), file.name);
    }
    if (errors.length) messages.show(errors.join("\n"));
  }

  async function read(file) {
    const { name, size } = file;
    if (size > settings.maxBytes) return { name, unread: "size" };
    const content = await file.arrayBuffer().catch(() => null);
    return content ? { name, content } : { name, unread: "unreadable" };
  }

  /** Put small files together, since a request for each would take longer than placing it. */
  function* bundles(files) {
    for (let next = 0; next < files.length; ) {
      const bundle = [files[next++]];
      const size = () => bundle.reduce((sum, file) => sum + file.size, files[next].size);
      while (next < files.length && bundle.length < BUNDLE_FILES && size() < BUNDLE_BYTES) {
        bundle.push(files[next++]);
      }
      yield bundle;
    }
  }

  /** Place files that were read, as cohort/upload.py describes, and resolve to the last reply. */
  async function place(files, forAll, goOn) {
    const readable = [];
    for (const { name, content, unread } of files) {
      if (unread) await server.post("action/list_unread", { file: name, reason: unread });
      else readable.push({ name, content });
    }
    if (!readable.length) return {};
    const sizes = readable.map(({ name, content }) => [name, content.byteLength]);
    const parts = [`${JSON.stringify(sizes)}\n`, ...readable.map(({ content }) => content)];
    const [body, kind] = readable[1]
      ? [await new Blob(parts).arrayBuffer(), { bundle: "yes" }]
      : [readable[0].content, { name: readable[0].name }];
    for (let details = {}; ; ) {
      // These go past the queue, so that the user can work meanwhile.
      const reply = await server.post("upload/cohort", body, { ...kind, ...forAll, ...details });
      if (reply.question) {
        const { answer, isForAll } = await messages.ask("", reply, settings.texts.forAll);
        details[answer ? reply.option : "unanswered"] = answer || "yes";
        if (answer && isForAll) forAll[`all_${reply.option}`] = answer;
      } else if (reply.next && goOn(reply.share)) details = { from: reply.next };
      else return reply;
    }
  }

  async function placeEach(files, { label, bar, cancel }) {
    const forAll = {};
    let done = 0;
    const waiting = bundles(files);
    const readNext = () => Promise.all(waiting.next().value?.map(read) ?? []);
    // The next bundle is read from disk while the server places this one.
    for (let ahead = readNext(); done < files.length; ) {
      const bundle = await ahead;
      ahead = readNext();
      label.data = `Placing files: ${done} of ${files.length}`;
      bar.value = done;
      const reply = await place(bundle, forAll, (share) => {
        bar.value = done + share * bundle.length;
        return !cancel.disabled;
      });
      const left = `Up to ${files.length - done} of the files were not placed.`;
      if (!server.report(reply)) return messages.show(`${reply.error} ${left}`);
      if (cancel.disabled) return messages.show(settings.texts.cancelled, "info");
      done += bundle.length;
    }
  }

  async function receive(kind, files) {
    if (files.length > 1 && !takesMany(kind)) return messages.show(settings.texts.oneFile);
    if (kind !== "cohort") return messages.during(openEach(kind, files), "Reading the file…");
    const onclick = () => (cancel.disabled = true);
    const cancel = element("button", { className: "button", onclick }, "Cancel");
    const bar = element("progress", { max: files.length, ariaLabel: "Files placed" });
    const label = new Text();
    await messages.during(placeEach(files, { label, bar, cancel }), label, bar, cancel);
    server.send("status");
  }

  /** Name the patient who has just been opened, and leave a page that does not show patients. */
  function nameOpenFile(name) {
    glucopi.nameFile(glucopi.status.digests.patient, name);
    if (!document.querySelector(".opener")) document.querySelector("nav a").click();
  }

  async function openFromCohort(file, name) {
    if (await server.act("open_from_cohort", { file })) nameOpenFile(name);
  }
  delegate("click", "[data-open]", (link) => openFromCohort(link.dataset.open, link.textContent));
  glucopi.openFileAt = (click) => {
    const { customdata, text } = click?.points[0] ?? {};
    const [kind, file] = customdata?.split(" ") ?? [];
    const name = new DOMParser().parseFromString(text, "text/html").body.textContent; // unescaped
    if (kind === "file") openFromCohort(file, name);
  };

  delegate("click", "[data-choose]", ({ dataset }) => {
    chosenKind = dataset.choose;
    input.multiple = takesMany(chosenKind);
    input.click();
  });
  delegate("change cancel", "#file-input", () => {
    if (input.files.length) receive(chosenKind ?? pageKind(), [...input.files]);
    // Emptied, or else picking the same file again would raise no event.
    Object.assign(input, { value: "", multiple: true });
    chosenKind = null;
  });
  on("dragover dragleave drop", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", event.type === "dragover");
    if (event.type === "drop") receive(pageKind(), [...event.dataTransfer.files]);
  });
})(glucopi);
