/* The view of the main graph: its zoom, hidden branches, the pinned diagram, and the band. */
page.diagram = (function () {
  "use strict";

  // Keys that do not change the curves, and so stay out of a pinned diagram's query.
  const UNPINNED = "pin zoom hide_branch hide swap log_rho log_lambda rho at_lambda".split(" ");
  let band = null; // the last one that was computed
  let bandTimer;

  const plot = () => document.querySelector("#eigenvalues .js-plotly-plot");

  function fit() {
    const { zoom } = page.form.values();
    page.request.include({ fits: (page.request.extras().fits ?? 0) + 1 });
    if (zoom) page.form.edit({ zoom: "" }, "fit");
  }

  /* A drag reports each end of an axis by itself, and a double click the axis as a whole. */
  page.callbacks.zoomed = (change) => {
    const keys = Object.keys(change ?? {});
    if (keys.some((key) => /axis\.(auto)?range$/.test(key))) return fit();
    if (!keys.some((key) => key.includes("axis.range["))) return;
    const { xaxis, yaxis, meta } = plot().layout;
    const ends = ({ range, type }) =>
      range.map((end) => (type === "log" ? 10 ** end : end)).sort((a, b) => a - b);
    const rounded = ([low, high]) => {
      const digits = 4 + Math.ceil(Math.log10(Math.max(-low, high) / (high - low)));
      return [low, high].map((end) => +end.toPrecision(Math.min(17, Math.max(4, digits))));
    };
    const axes = meta.swapped ? [yaxis, xaxis] : [xaxis, yaxis];
    page.form.edit({ zoom: axes.map(ends).flatMap(rounded).join() }, "zoom");
  };

  /* A click in the legend hides a branch, or switches a layer off. */
  page.callbacks.restyled = () => {
    const values = page.form.values();
    const metas = (isOff) =>
      plot()
        .data.filter((trace) => (trace.visible === "legendonly") === isOff)
        .map((trace) => trace.meta ?? {});
    const branches = (isOff) =>
      metas(isOff)
        .filter((meta) => meta.role === "branch")
        .map((meta) => meta.branch);
    const absent = values.hide_branch.split(",").filter((label) => label && !branches(false).includes(label));
    const isHidden = (layer) =>
      values.hide.includes(layer) || metas(true).some((meta) => meta.role === layer);
    const hide = page.form.link().layers.filter(isHidden).join();
    page.form.edit({ hide, hide_branch: [...new Set([...absent, ...branches(true)])].join() }, "legend");
  };

  page.callbacks.banded = (found) => {
    band = found;
    if (found.key !== page.request.answer().band_request?.key || !page.request.isStill()) return;
    const figure = page.get("eigenvalues", "figure");
    const [first, ...rest] = figure.data;
    if (first?.meta?.role === "band" && String(first.x) !== String(found.trace.x)) {
      page.set("eigenvalues", { figure: { ...figure, data: [found.trace, ...rest] } });
    }
  };

  page.callbacks.proved = (proved) => page.request.include({ proved });

  page.on("values", ({ values }) => {
    clearTimeout(bandTimer);
    page.show("zoomed", Boolean(values.zoom));
    const isPinned = Boolean(values.pin);
    if (page.get("pin", "aria-pressed") !== String(isPinned)) {
      page.set("pin", { "aria-pressed": String(isPinned), children: isPinned ? "Unpin" : "Pin" });
    }
  });

  page.on("answer", ({ shown }) => page.show("held", Boolean(shown.held)));

  page.on("still", ({ band_missing, band_request, band_delay }) => {
    clearTimeout(bandTimer);
    if (!band_missing) return;
    const ask = () => page.send("band-request", band_request);
    if (band?.key === band_request.key) page.callbacks.banded(band);
    else if (band_delay) bandTimer = setTimeout(ask, 1000 * band_delay);
    else ask();
  });

  page.onClick("#fit", fit);

  page.onClick("#pin", () => {
    const { pin, preset } = page.form.values();
    const query = page.form.sharedQuery(...UNPINNED) || `preset=${preset}`;
    if (pin || !page.request.answer().error) page.form.edit({ pin: pin ? "" : query }, "pin");
  });

  return {
    kept: () => ({ band, motion: page.sliders.motion() }),
    /* Axes that were held through a drag may no longer show the curves. */
    released: () => page.request.include({ releases: (page.request.extras().releases ?? 0) + 1 }),
  };
})();
