// A file's name often holds the patient's, so it stays here. The server knows each file by an id.

(({ all, storage, on }) => {
  const load = () => JSON.parse(storage.fileNames ?? "{}");

  function show() {
    const names = load();
    for (const slot of all("[data-file-name]")) {
      slot.textContent = slot.title = names[slot.dataset.fileName] ?? slot.dataset.unnamed;
    }
  }

  glucopi.nameFile = (id, name) => {
    storage.fileNames = JSON.stringify({ ...load(), [id]: name });
    show();
  };

  on("status", () => {
    const open = Object.entries(load()).filter(([id]) => glucopi.status.files.includes(id));
    storage.fileNames = JSON.stringify(Object.fromEntries(open));
  });
  on("status drawn", show);
})(glucopi);
