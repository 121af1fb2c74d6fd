/* The state of the page: a text for each key of its link, or null for a key that is not in use.
 * dashboard/form.py reads a link into it, and says what a link implies by the keys that it gives. */
page.form = (function () {
  "use strict";

  let link = null; // as it was loaded
  let values = null;
  let author = null; // the id of the control that made the last change
  let early = null; // while a link loads: what has been typed since

  const declarations = (text) =>
    text
      .split(/;|,(?=\s*[^\s=,\d][^\s=,]*\s*=)/)
      .map((part) => part.trim())
      .filter(Boolean);
  const parameters = (text = values.param) =>
    declarations(text)
      .map((part) => part.split("=").map((side) => side.trim()))
      .filter((pair) => pair.length === 2);

  /* The text of `param` with these values in it. A value of null takes its parameter out. */
  function withParameters(changes) {
    const parts = declarations(values.param);
    for (const [name, value] of Object.entries(changes)) {
      const at = parts.findLastIndex((part) => part.split("=")[0].trim() === name);
      // No number holds these two signs, and they would start another declaration.
      parts[at < 0 ? parts.length : at] = value === null ? "" : `${name}=${value.replace(/[;=]/g, "?")}`;
    }
    return parts.filter(Boolean).join(", ");
  }

  const namesH = () => `${values.f}${values.equation}${values.conditions}`.includes("H");
  const needsH = () => values.equation === null || namesH();
  const isOwn = (key) =>
    values[key] !== null && values[key] !== link.defaults[key] && (key !== "H" || needsH());
  const isCustom = () => link.defining.some(isOwn);

  /* What the link would mean if it gave only the keys that have consequences. */
  function implied() {
    const rules = link.implications.filter(({ when }) => when.some(isOwn));
    return Object.assign({}, link.defaults, ...rules.map(({ then }) => then));
  }

  function pairs() {
    const found = values.preset === link.usual_preset ? [] : [["preset", values.preset]];
    for (const [key, usual] of Object.entries(implied())) {
      if (key === "param") {
        const own = declarations(values.param).filter((part) => !declarations(usual).includes(part));
        found.push(...own.map((part) => [key, part]));
      } else if (values[key] !== usual && (key !== "H" || needsH())) found.push([key, values[key] ?? ""]);
    }
    return [...found, ...link.unheld];
  }

  /* A space is written %20, since a bare plus gets a notice. */
  const written = (chosen) => new URLSearchParams(chosen).toString().replaceAll("+", "%20");
  const isLocal = (key) => key in values && Object.values(link.local).some((keys) => keys.includes(key));
  const isUnheld = (pair) => link.unheld.includes(pair);

  /* Another equation leaves behind the zoom, and the limits that its example had set. */
  function leftBehind() {
    const limits = Object.entries(link.unlimited).filter(
      ([key]) => !isCustom() && values[key] === link.defaults[key],
    );
    return { zoom: "", hide_branch: "", ...Object.fromEntries(limits) };
  }

  function change(changes, source) {
    const changed = Object.keys(changes).filter((key) => changes[key] !== values?.[key]);
    [values, author] = [{ ...values, ...changes }, source];
    page.emit("values", { values, changed, source });
  }

  /* `source` is the id of the control at work. With `same`, the problem is only spelled anew. */
  function edit(changes, source, same = false) {
    if (early) return Object.assign(early, changes);
    const changed = Object.keys(changes).filter((key) => changes[key] !== values[key]);
    if (!changed.length) return;
    const isOther = !same && changed.some((key) => key !== "omega" && link.defining.includes(key));
    if (changed.some((key) => !isLocal(key))) link.unheld = [];
    change({ ...(isOther ? leftBehind() : {}), ...changes }, source);
  }

  function load(query, push) {
    page.emit("loading");
    early = {};
    page.send("load", { query, push });
  }

  page.callbacks.loaded = (loaded) => {
    const typed = Object.entries(early ?? {}).filter(([key]) => loaded.values[key] !== null);
    [link, early] = [{ ...loaded }, null];
    change(
      { ...loaded.values, ...Object.fromEntries(typed) },
      loaded.push || typed.length ? "example" : "link",
    );
  };

  page.on("failed", () => (early = values && null));

  return {
    edit,
    load,
    isCustom,
    namesH,
    parameters,
    withParameters,
    values: () => values,
    link: () => link,
    source: () => author,
    query: () => written(pairs()),
    /* Without what only one tab reads, and any other keys named. */
    sharedQuery: (...others) =>
      written(pairs().filter((pair) => isUnheld(pair) || !(isLocal(pair[0]) || others.includes(pair[0])))),
    localQuery: (tab) => written(pairs().filter(([key]) => link.local[tab]?.includes(key))),
  };
})();
