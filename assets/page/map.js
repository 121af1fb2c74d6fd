/* The map is asked for piece by piece, for as long as its tab is open and nobody stops it. */
page.map = (function () {
  "use strict";

  const RANGES = ["omega_min", "omega_max", "param_min", "param_max"];
  let request = null;
  let isStopped = false;

  const next = () => page.send("map-request", request);

  function report({ done, total, status }) {
    const state = done === total ? "done" : isStopped ? "stopped" : "running";
    page.show("map", state);
    page.set("map-progress", { value: String(total && done / total) });
    page.set("map-status", { children: state === "stopped" ? `${status}, stopped` : status });
    page.set("map-stop", { children: isStopped ? "Go on" : "Stop" });
    return state;
  }

  page.callbacks.mapped = (map) => {
    if (!map) return;
    const { map_param } = page.form.values();
    const isGone = map_param && map.names && !map.names.includes(map_param);
    if (isGone) return page.form.edit({ map_param: "" }, "map_param");
    if (map.title) page.set("map-title", { children: map.title });
    page.show("map-across", map.across === "omega" ? "omega" : "param");
    for (const [id, placeholder] of Object.entries(map.placeholders)) {
      if (page.get(id, "placeholder") !== placeholder) page.set(id, { placeholder });
    }
    if (report(map) === "running" && page.form.values().tab === "map" && page.request.isStill()) next();
  };

  page.callbacks.mapChosen = (name) => {
    const blank = Object.fromEntries(RANGES.map((key) => [key, ""]));
    if (name && name !== page.get("map-data", "data")?.across)
      page.form.edit({ map_param: name, ...blank }, "map_param");
  };

  /* The cell's values, to the digits that tell it from its neighbours. */
  function rounded(value, { low, high, points }) {
    const places = 1 - Math.floor(Math.log10((high - low) / points));
    return String(+(places < 0 || places > 20 ? value.toPrecision(4) : value.toFixed(places)) || value);
  }

  page.callbacks.mapPicked = (click) => {
    if (!click) return;
    const [{ x, y }] = click.points;
    const map = page.get("map-data", "data");
    const [across, up] = [rounded(x, map.spans.across), rounded(y, map.spans.up)];
    const problem =
      map.across === "omega"
        ? { omega: across }
        : { param: page.form.withParameters({ [map.spelling]: across }) };
    const norms = {
      rho: up,
      at_lambda: null,
      rho_min: String(map.spans.up.low),
      rho_max: String(map.spans.up.high),
    };
    const place = page.form.values().map_axis === "rho" ? norms : { at_lambda: up };
    page.form.edit({ ...problem, ...place, zoom: "", tab: "overview", full: "" }, "map");
  };

  page.on("values", ({ values }) => page.show("map-up", values.map_axis));

  page.onClick("#map-stop", () => {
    isStopped = !isStopped;
    if (report(page.get("map-data", "data") ?? { done: 0, total: 1, status: "" }) === "running") next();
  });

  return {
    ask(wanted) {
      if (wanted.query !== request?.query) {
        isStopped = false;
        page.show("map", "starting");
      }
      request = wanted;
      if (!isStopped) next();
    },
  };
})();
