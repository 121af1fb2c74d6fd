/* The gallery, the name of the problem on its button, and files that are opened. */
(function () {
  "use strict";

  const CLEAR_FILE_MS = 500;

  /* The open tab stays, and so does a pinned diagram, to compare the next one with. */
  function open(query) {
    const { tab, pin } = page.form.values();
    page.form.load(`${query}&${new URLSearchParams({ tab, pin })}`, true);
  }

  page.on("values", () => {
    const { title, description } = page.form.isCustom()
      ? { title: "Custom", description: "" }
      : page.form.link();
    if (page.get("preset", "children") === title) return;
    page.set("preset", { children: title });
    page.set("description", { children: description });
  });

  page.onClick("[data-example]", (tile) => {
    tile.closest("dialog").close();
    open(tile.dataset.example);
  });

  page.onClick("#reset", () => open(`preset=${page.form.values().preset}`));

  page.callbacks.opened = (query) => page.form.load(query, true);

  // A file input reports no change when the same file is chosen again.
  document.addEventListener("change", ({ target }) => {
    if (target.type === "file") setTimeout(() => (target.value = ""), CLEAR_FILE_MS);
  });
})();
