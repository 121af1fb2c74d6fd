/* Between the form and its boxes, switches and menus. A control's id is the name of its key. */
(function () {
  "use strict";

  const otherLayers = (names) => page.form.link().layers.filter((layer) => !names.includes(layer));

  /* For each control that is not a box: what it shows of the form, and what a choice changes. */
  const tick = (key, on = "1", off = "0") => ({
    shows: (values) => (values[key] === on ? ["1"] : []),
    changes: (ticked) => ({ [key]: ticked.length ? on : off }),
  });
  const plain = (key) => ({ shows: (values) => values[key], changes: (value) => ({ [key]: value }) });
  const CHOICES = {
    epsilon: plain("epsilon"),
    norm: plain("norm"),
    only: tick("only", "positive", "all"),
    ...Object.fromEntries(["swap", "log_rho", "log_lambda", "map_paper"].map((key) => [key, tick(key)])),
    map_axis: plain("map_axis"),
    layers: {
      shows: (values) => otherLayers(values.hide.split(",")),
      changes: (shown) => ({ hide: otherLayers(shown).join() }),
    },
    bc: {
      shows: (values) => values.bc ?? "typed",
      changes: (bc) =>
        bc === "typed"
          ? { bc: null, conditions: page.request.answer().carried.conditions }
          : { bc, conditions: null },
    },
    select: {
      shows: (values) => (values.at_lambda === null ? "rho" : "lambda"),
      changes: (which) => ({ at_lambda: which === "rho" ? null : page.request.answer().usual_lambda }),
    },
  };

  const isBox = (id) => ["Input", "Textarea"].includes(page.component(id)?.type);

  function fill({ values, changed, source }) {
    for (const key of changed) {
      const isStale = key !== source && values[key] !== null && values[key] !== page.get(key, "value");
      if (isStale && isBox(key)) page.set(key, { value: values[key] });
    }
    for (const [id, { shows }] of Object.entries(CHOICES)) {
      const value = shows(values);
      const isStale = value !== null && JSON.stringify(value) !== JSON.stringify(page.get(id, "value"));
      if (isStale && page.component(id)) page.set(id, { value });
    }
    page.show("ends", values.bc === null ? "typed" : "named");
    page.show("select", CHOICES.select.shows(values));
    page.show("layers", CHOICES.layers.shows(values).join(" "));
    page.show("names-h", page.form.namesH());
  }

  page.on("values", fill);
  page.on("mounted", () =>
    fill({ values: page.form.values(), changed: Object.values(page.form.link().local).flat() }),
  );

  page.callbacks.chosen = () => {
    const values = page.form.values();
    for (const { prop_id, value } of window.dash_clientside.callback_context.triggered) {
      const id = prop_id.split(".")[0];
      if (!values || !value) continue;
      const shown = CHOICES[id].shows(values);
      if (shown !== null && String(shown) !== String(value)) page.form.edit(CHOICES[id].changes(value), id);
    }
  };

  // Boxes are read from their own events, a frame before Dash reports them.
  document.addEventListener(
    "input",
    ({ target }) => {
      if (target.id in (page.form.values() ?? {}) && isBox(target.id))
        page.form.edit({ [target.id]: target.value }, target.id);
    },
    true,
  );

  // A formula is one line, however its box wraps it.
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("aside textarea")) event.preventDefault();
  });
})();
