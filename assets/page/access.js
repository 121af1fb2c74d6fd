/* The ARIA roles and links that Dash's components have no properties for. */
(function () {
  "use strict";

  /* Dash calls check boxes and radio buttons options of a list box, which may not hold inputs. */
  function plainChoices(list) {
    list.setAttribute("role", list.querySelector("[type=radio]") ? "radiogroup" : "group");
    for (const label of list.querySelectorAll("label")) {
      label.removeAttribute("role");
      label.removeAttribute("aria-selected");
    }
  }

  function describe(field) {
    field.querySelectorAll(".dash-checklist, .dash-radioitems").forEach(plainChoices);
    const label = field.querySelector(":scope > label");
    const help = field.querySelector(".help");
    for (const control of field.querySelectorAll("input, textarea, .dash-dropdown, [role$=group]")) {
      if (control.hasAttribute("aria-describedby")) continue;
      control.setAttribute("aria-describedby", help.id);
      const isChoice = ["radio", "checkbox"].includes(control.type);
      if (isChoice) continue;
      if (label) control.setAttribute("aria-label", label.textContent);
      else control.setAttribute("aria-label", help.textContent);
    }
  }

  function mend() {
    document.querySelectorAll(".field").forEach(describe);
    // Dash makes a dropdown's tab stop an input that is hidden from screen readers: use its button.
    document.querySelectorAll(".dash-dropdown-focus-target").forEach((input) => (input.tabIndex = -1));
    document.querySelectorAll("button.dash-dropdown").forEach((button) => (button.tabIndex = 0));
    document.querySelector("#problem input")?.setAttribute("aria-label", "Problem file");
  }

  // Controls appear late, and change with the parameters. Once they are there, only they are
  // watched: watching the graphs too would slow their drawing.
  const changes = { childList: true, subtree: true, attributeFilter: ["aria-selected"] };
  const watcher = new MutationObserver(mend);
  function watch() {
    document
      .querySelectorAll("header, aside, :is(main, dialog) .field")
      .forEach((part) => watcher.observe(part, changes));
    mend();
  }
  new MutationObserver((_, start) => {
    if (!document.querySelector("aside")) return;
    start.disconnect();
    watch();
  }).observe(document.documentElement, changes);
  page.on("mounted", () => requestAnimationFrame(watch));
  page.on("still", () => document.querySelector(".field input:not([aria-describedby])") && watch());
})();
