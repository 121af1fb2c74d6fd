/* The sliders and the parameters' rows, which stand where dashboard/sliders.py says.
 * The control that the user is working on is left alone. */
page.sliders = (function () {
  "use strict";

  let rows = null; // which parameters have rows; null while those of the last problem stand
  let isDragging = false;

  const text = (id) => (typeof id === "string" ? id : JSON.stringify(id));
  const element = (id) => document.getElementById(text(id));
  const isStale = (id, props) => Object.entries(props).some(([name, value]) => page.get(id, name) !== value);
  const put = (id, props) =>
    text(id) !== page.form.source() && element(id) && isStale(id, props) && page.set(id, props);
  const isParameter = (id) => id?.startsWith('{"param');

  function placeParameters({ handles, key, children }, error) {
    if (key !== rows && !(error && isParameter(page.form.source()))) {
      rows = key;
      return page.set("parameters", { children });
    }
    fillBoxes(); // under fast typing, a box can end on a value that it was given earlier
    for (const [name, props] of Object.entries(handles)) {
      const id = { "param-slider": name };
      // A slider that is in place keeps its ends, or they would move after every drag.
      if (props.value !== null && +element(id)?.value !== props.value) put(id, props);
    }
  }

  function fillBoxes() {
    if (rows === null) return;
    for (const [param, value] of page.form.parameters()) put({ param }, { value });
  }

  function moved({ id, value }) {
    if (isParameter(id)) {
      const [name] = Object.values(JSON.parse(id));
      if (rows !== null) page.form.edit({ param: page.form.withParameters({ [name]: value }) }, id);
    } else if (id === "grid-slider")
      page.form.edit({ grid: String(Math.round(+(10 ** value).toPrecision(2))) }, id);
    else if (id.endsWith("-slider")) page.form.edit({ [id.replace("-slider", "")]: value }, id);
  }

  page.on("loading", () => (rows = null));

  page.on("values", ({ changed }) => changed.includes("param") && fillBoxes());

  page.on("still", ({ positions, error }) => {
    for (const [key, props] of Object.entries(positions.sliders)) put(`${key}-slider`, props);
    if (positions.parameters) placeParameters(positions.parameters, error);
  });

  document.addEventListener("input", ({ target }) => page.form.values() && moved(target), true);
  document.addEventListener("pointerdown", ({ target }) => (isDragging = target.type === "range"));
  for (const event of ["pointerup", "pointercancel"]) {
    document.addEventListener(event, () => {
      if (!isDragging) return;
      isDragging = false;
      page.diagram.released();
    });
  }

  page.onClick("[data-declare]", ({ dataset }) => {
    const values = Object.fromEntries(dataset.declare.split(" ").map((name) => [name, "1"]));
    page.form.edit({ param: page.form.withParameters(values) }, "declare");
  });

  page.onClick("[data-undeclare]", ({ dataset }) => {
    page.form.edit({ param: page.form.withParameters({ [dataset.undeclare]: null }) }, "declare");
  });

  return {
    /* How the last edit moved a number of the problem, if it did. A typed ω is a new problem. */
    motion() {
      const source = page.form.source();
      if (!isParameter(source) && !["omega-slider", "param"].includes(source)) return null;
      return isDragging ? "drag" : "step";
    },
  };
})();
