/* A refusal is explained beside its control, and the graphs fade until it is mended. */
(function () {
  "use strict";

  let faulty = null; // the key whose control shows an error

  function clear() {
    if (faulty) page.set(`${faulty}-error`, { children: null });
    document.getElementById(faulty)?.removeAttribute("aria-invalid");
    faulty = null;
  }

  page.on("answer", ({ error }) => {
    const place = error && !error.pasted && document.getElementById(`${error.option}-error`);
    page.show("stale", Boolean(error));
    if (error?.option !== faulty || !place) clear();
    if (!place) return;
    faulty = error.option;
    page.set(place.id, { children: error.message });
    document.getElementById(faulty)?.setAttribute("aria-invalid", "true");
    place.closest("details")?.setAttribute("open", "");
  });

  page.on(
    "values",
    () => page.get("problem-error", "children") && page.set("problem-error", { children: "" }),
  );
})();
