/* The address bar holds the form, so that a link, a reload and Back all restore it. */
(function () {
  "use strict";

  const SAME_EDIT_MS = 1500; // changes of one control this close together are one step for Back
  const COPIED_MS = 1500;
  let last = {}; // the latest edit: its control and its time

  function write(method, query) {
    if (query === location.search.slice(1)) return;
    try {
      history[method](null, "", location.pathname + (query && `?${query}`));
    } catch {
      // Safari limits how often the address may change; it catches up once the controls rest.
    }
  }

  page.on("values", ({ source }) => {
    const [now, query] = [Date.now(), page.form.query()];
    const isSame =
      source === last.source && now - last.at < SAME_EDIT_MS && !["tab", "example"].includes(source);
    last = { source, at: now };
    // The request leaves first. A link that was opened stays as its writer spelled it.
    if (source !== "link") setTimeout(write, 20, isSame ? "replaceState" : "pushState", query);
  });

  page.on("still", () => last.source !== "link" && write("replaceState", page.form.query()));

  page.callbacks.start = () => {
    window.addEventListener("popstate", () => page.form.load(location.search, false));
    page.form.load(location.search, false);
  };

  page.onClick("#copy-link", async ({ id }) => {
    try {
      await navigator.clipboard.writeText(location.href);
      page.set(id, { children: "Copied" });
      setTimeout(() => page.set(id, { children: "Copy link" }), COPIED_MS);
    } catch {
      window.prompt("Copy this link:", location.href); // there is no clipboard over plain HTTP
    }
  });
})();
