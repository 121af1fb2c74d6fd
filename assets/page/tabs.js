/* Which tab is open and which panel is enlarged. A tab is filled once the controls rest. */
(function () {
  "use strict";

  let asked = {}; // for each tab, what it was last asked to show

  function open({ tab, full }) {
    page.mount(`panel-${tab}`);
    page.show("tab", tab);
    for (const button of document.querySelectorAll("[role=tab]")) {
      const isOpen = button.dataset.tab === tab;
      button.setAttribute("aria-selected", isOpen);
      button.tabIndex = isOpen ? 0 : -1;
      document.getElementById(`panel-${button.dataset.tab}`).classList.toggle("open", isOpen);
    }
    enlarge(full);
  }

  function enlarge(full) {
    for (const button of document.querySelectorAll("[data-enlarge]")) {
      const isFull = button.dataset.enlarge === full;
      button.setAttribute("aria-pressed", isFull);
      button.closest(".card").classList.toggle("enlarged", isFull);
    }
  }

  page.on(
    "values",
    ({ values, changed }) => changed.some((key) => ["tab", "full"].includes(key)) && open(values),
  );

  page.on("still", ({ query, dark, touch, shown }) => {
    const { tab, full } = page.form.values();
    if (!page.component(`${tab}-request`)) return;
    enlarge(full); // its panels may be new
    const whole = [query, page.form.localQuery(tab)].filter(Boolean).join("&");
    const data = {
      query: whole,
      dark,
      touch,
      thorough: shown.thorough,
      proved: page.request.extras().proved,
    };
    if (tab === "map") return page.map.ask(data);
    if (asked[tab] !== JSON.stringify(data)) page.send(`${tab}-request`, data);
    asked[tab] = JSON.stringify(data);
  });

  page.on("failed", () => (asked = {}));

  const edit = (changes) => page.form.values() && page.form.edit(changes, "tab");
  page.onClick("button[data-tab]", ({ dataset }) => edit({ tab: dataset.tab, full: "" }));
  page.onClick("[data-enlarge]", ({ dataset }) =>
    edit({ full: page.form.values()?.full === dataset.enlarge ? "" : dataset.enlarge }),
  );

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !document.querySelector("dialog[open]")) edit({ full: "" });
    if (event.target.getAttribute("role") !== "tab") return;
    const tabs = [...document.querySelectorAll("[role=tab]")];
    const at = tabs.indexOf(event.target);
    const next = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    tabs.at(next).focus();
    tabs.at(next).click();
  });
})();
