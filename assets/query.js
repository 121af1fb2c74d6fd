/* Writing the controls as a query string. dashboard/state.py reads it. */
window.queries = (function () {
  "use strict";

  const declarations = (text) =>
    (text || "").split(/;|,(?=\s*[^\s=,\d][^\s=,]*\s*=)/).map((part) => part.trim()).filter(Boolean);

  /* Only what differs from the preset, and then the parts of a link that no control can hold. */
  function queryOf(values, defaults, unheld) {
    const query = new URLSearchParams();
    if (values.preset !== "example-1") query.set("preset", values.preset);
    for (const [key, usual] of Object.entries(defaults)) {
      const value = values[key] ?? "";
      if (key === "show") {
        const hidden = usual.filter((layer) => !value.includes(layer));
        if (hidden.length) query.set("hide", hidden.join(","));
      } else if (key === "param") {
        const own = declarations(value).filter((part) => !declarations(usual).includes(part));
        own.forEach((part) => query.append("param", part));
      } else if (String(value) !== String(usual) && !(key === "envelope_rho" && !value)) {
        query.set(key, String(value));
      }
    }
    unheld.forEach(([key, value]) => query.append(key, value));
    return query.toString();
  }

  const parameters = (text) =>
    declarations(text).map((part) => part.split("=").map((side) => side.trim())).filter((pair) => pair.length === 2);

  function withParameter(text, name, value) {
    const parts = declarations(text);
    const at = parts.findLastIndex((part) => part.split("=")[0].trim() === name);
    // No number holds these two signs, and they would start another declaration.
    parts[at < 0 ? parts.length : at] = `${name}=${value.replace(/[;=]/g, "?")}`;
    return parts.join(", ");
  }

  return { queryOf, parameters, withParameter };
})();
