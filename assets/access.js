/* Keyboard access, and the ARIA links that Dash's components have no properties for. */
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
    for (const control of field.querySelectorAll("input, button, [role$=group]")) {
      if (control.hasAttribute("aria-describedby")) continue;
      control.setAttribute("aria-describedby", help.id);
      const isChoice = ["radio", "checkbox"].includes(control.type);
      if (isChoice) continue;
      if (label) control.setAttribute("aria-label", label.textContent);
      else control.setAttribute("aria-label", help.textContent);
    }
  }

  // Controls appear late, as Dash loads them, and again when the parameters change.
  new MutationObserver((changes) => {
    if (changes.every((change) => change.target.closest?.(".dash-graph, .statement"))) return;
    document.querySelectorAll(".field").forEach(describe);
    // Dash makes a dropdown's tab stop an input that is hidden from screen readers: use its button.
    document.querySelectorAll(".dash-dropdown-focus-target").forEach((input) => (input.tabIndex = -1));
    document.querySelectorAll("button.dash-dropdown").forEach((button) => (button.tabIndex = 0));
    document.querySelector("#problem input")?.setAttribute("aria-label", "Problem file");
  }).observe(document.documentElement, { childList: true, subtree: true, attributeFilter: ["aria-selected"] });

  document.addEventListener("keydown", (event) => {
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
