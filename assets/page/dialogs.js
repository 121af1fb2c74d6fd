/* Opening and closing dialogs and floating menus. */
(function () {
  "use strict";

  page.onClick("[data-opens]", ({ dataset }) => document.getElementById(dataset.opens).showModal());
  page.onClick("[data-closes]", (button) => button.closest("dialog").close());

  const closeMenus = (inside) =>
    document
      .querySelectorAll("details.menu[open]")
      .forEach((menu) => menu.contains(inside) || (menu.open = false));

  // A press on the backdrop has the dialog itself as its target; its content covers the rest.
  document.addEventListener("pointerdown", ({ target }) =>
    target.matches("dialog") ? target.close() : closeMenus(target),
  );
  document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus(null));
})();
