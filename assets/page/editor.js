/* The two forms of a problem, the paper's and a whole equation, and the typeset one above. */
(function () {
  "use strict";

  const NO_PAPER = { epsilon: null, omega: null, f: null, bc: null };
  let left = null; // the last switch: the texts before it and after it
  let wanted = null; // a switch that waits for the answer to what was typed
  const typeset = {};

  const formOf = (values) => (values.equation === null ? "paper" : "equation");
  const pick = (values, keys) => Object.fromEntries(keys.map((key) => [key, values[key]]));

  /* Switching back undoes a switch, so that nothing typed is lost by a look at the other form. */
  function switchTo(form) {
    const [values, { carried }] = [page.form.values(), page.request.answer()];
    if (form === formOf(values)) return;
    const isUntouched = left && Object.keys(left.after).every((key) => values[key] === left.after[key]);
    const { equation, conditions, paper } = carried;
    const anew = form === "equation" ? { ...NO_PAPER, equation, conditions } : { ...paper, equation: null };
    const after = isUntouched ? left.before : anew;
    left = { before: pick(values, Object.keys(after)), after };
    page.form.edit(after, "form", form === "equation" || carried.is_paper);
  }

  /* It starts a problem of its own, whose norms and layers are not the example's. */
  function takeAsEquation(ends) {
    const [values, link] = [page.form.values(), page.form.link()];
    const fresh = Object.entries(link.new_view).filter(([key]) => values[key] === link.defaults[key]);
    const box = document.getElementById("equation");
    const wasTyping = document.activeElement.id === "f";
    page.form.edit({ ...Object.fromEntries(fresh), ...NO_PAPER, ...ends, equation: values.f }, "f-box");
    if (wasTyping) box.focus();
  }

  page.callbacks.switched = (form) => {
    if (!page.request.answer()) return;
    if (page.request.isStill()) switchTo(form);
    else wanted = form;
  };

  page.on("values", ({ values }) => {
    page.show("form", formOf(values));
    if (!wanted && page.get("form", "value") !== formOf(values)) page.set("form", { value: formOf(values) });
  });

  page.on("loading", () => (left = wanted = null));

  page.on("answer", ({ error, isCurrent }) => isCurrent && error?.pasted && takeAsEquation(error.pasted));

  page.on("still", ({ formulas, carried, silent }) => {
    // An empty box shows what it stands for.
    for (const key of ["interval", "conditions"]) {
      if (page.get(key, "placeholder") !== carried[key]) page.set(key, { placeholder: carried[key] });
    }
    page.show("silent", silent);
    for (const [place, children] of Object.entries(formulas)) {
      if (typeset[place] !== children.props.key) page.set(place, { children });
      typeset[place] = children.props.key;
    }
    const form = wanted;
    wanted = null;
    if (form) setTimeout(switchTo, 0, form);
  });
})();
