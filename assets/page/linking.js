/* A point of the diagram, its eigenfunction and its value in the answer light up together. */
(function () {
  "use strict";

  const DIM = 0.18;
  const SAME = 1e-7; // relative; mirror images are one point, and agree far better
  const LINGER_MS = 60; // before the server is asked for the function under the pointer
  const SOLUTIONS = ["branch", "points", "selected"];
  const functions = {}; // the server's figure of them, and the traces that stand in its place
  let picked = null;
  let pointed = null;
  let timer;

  const isNear = (a, b) => Math.abs(a - b) <= SAME * Math.max(Math.abs(a), Math.abs(b));
  const isAt = (point) => (other) => isNear(point.rho, +other.rho) && isNear(point.lambda, +other.lambda);

  function ring(point) {
    const figure = page.get("eigenvalues", "figure");
    const data = figure.data.filter((trace) => trace.meta?.role !== "preview");
    if (point) {
      const { meta, template } = figure.layout;
      const [x, y] = meta.swapped ? [point.lambda, point.rho] : [point.rho, point.lambda];
      const marker = {
        symbol: "circle-open",
        size: 20,
        color: template.layout.font.color,
        line: { width: 2 },
      };
      data.push({
        x: [x],
        y: [y],
        mode: "markers",
        marker,
        hoverinfo: "skip",
        showlegend: false,
        meta: { role: "preview" },
      });
    }
    if (point || data.length < figure.data.length) page.set("eigenvalues", { figure: { ...figure, data } });
  }

  /* `instead` makes a figure from the server's. With none, the server's returns. */
  function showFunctions(instead) {
    const current = page.get("eigenfunctions", "figure");
    if (current.data !== functions.ours) functions.theirs = current;
    const figure = instead?.(functions.theirs) ?? functions.theirs;
    functions.ours = instead ? figure.data : null;
    if (figure !== current) page.set("eigenfunctions", { figure });
  }

  function singledOut(point) {
    const dimmed = (trace) =>
      trace.meta?.role === "function" && !isAt(point)(trace.meta) ? { ...trace, opacity: DIM } : trace;
    return (figure) => ({ ...figure, data: figure.data.map(dimmed) });
  }

  const isSelected = (point) => page.request.answer().pairs.some(isAt(point));

  /* The graph under the pointer is not redrawn, which would take away its label. */
  function light() {
    const point = pointed ?? picked;
    clearTimeout(timer);
    if (point?.from !== "eigenvalues") ring(point);
    if (point && !isSelected(point)) {
      const { query, dark, touch, shown } = page.request.answer();
      const request = { query, dark, touch, thorough: shown.thorough, point };
      timer = setTimeout(page.send, LINGER_MS, "preview-request", request);
    } else if (point?.from !== "eigenfunctions") showFunctions(point && singledOut(point));
    for (const chip of document.querySelectorAll(".chip[data-rho]")) {
      chip.toggleAttribute("data-lit", Boolean(point) && isAt(point)(chip.dataset));
    }
  }

  function pointOf(id, event) {
    const point = event?.points[0];
    const { data, layout } = page.get(id, "figure");
    const meta = data[point?.curveNumber]?.meta;
    if (meta?.role === "function") return { rho: meta.rho, lambda: meta.lambda, from: id };
    if (!SOLUTIONS.includes(meta?.role)) return null;
    const [rho, lambda] = layout.meta.swapped ? [point.y, point.x] : [point.x, point.y];
    return { rho, lambda, isSolved: meta.role !== "branch", from: id };
  }

  /* Between the dots, a line's own digits mean nothing: keep those that the frame resolves. */
  function rounded(value, [low, high]) {
    const digits = 3 + Math.max(0, Math.floor(Math.log10(Math.abs(value) / (high - low))) + 1);
    return String(+value.toPrecision(Math.min(15, digits)));
  }

  function pick(point) {
    const frame = page.get("eigenvalues", "figure").layout.meta;
    const isAgain = picked && isAt(point)(picked);
    if (!isSelected(point)) {
      const rho = point.isSolved ? String(point.rho) : rounded(point.rho, frame.rho);
      const byNorm = page.form.values().at_lambda === null;
      page.form.edit(byNorm ? { rho } : { at_lambda: rounded(point.lambda, frame.lambda) }, "pick");
    }
    [picked, pointed] = [isAgain ? null : { rho: point.rho, lambda: point.lambda }, null];
    if (isSelected(point)) light();
  }

  const triggered = () => {
    const [{ prop_id, value }] = window.dash_clientside.callback_context.triggered;
    return [prop_id.split(".")[0], value];
  };

  function pointAt(point) {
    if (!page.request.isStill() || (!point && !pointed)) return;
    pointed = point;
    light();
  }

  page.callbacks.pointed = () => pointAt(pointOf(...triggered()));

  page.callbacks.picked = () => {
    const [id, click] = triggered();
    const point = id === "residuals" ? null : pointOf(id, click);
    if (point) pick(point);
    else if (click) {
      const [{ x, y }] = click.points;
      const isUpright = id === "eigenvalues" && page.get(id, "figure").layout.meta.swapped;
      if (id !== "eigenfunctions")
        page.form.edit({ rho: String(+(isUpright ? y : x).toPrecision(14)), at_lambda: null }, "pick");
    }
  };

  page.callbacks.previewed = ({ point, figure }) => {
    if (figure && pointed && isAt(point)(pointed)) showFunctions(() => figure);
  };

  page.on("values", ({ source }) => {
    pointed = null;
    if (source !== "pick") picked = null;
  });

  /* A picked point becomes the solution nearest to it. */
  page.on("still", ({ pairs }) => {
    const { rho, lambda } = page.get("eigenvalues", "figure").layout.meta ?? {};
    const away = (pair) =>
      Math.abs(pair.rho - picked.rho) / (rho[1] - rho[0]) +
      Math.abs(pair.lambda - picked.lambda) / (lambda[1] - lambda[0]);
    picked &&= [...pairs].sort((a, b) => away(a) - away(b))[0] ?? null;
    light();
  });

  const chipPoint = (chip) => chip && { rho: +chip.dataset.rho, lambda: +chip.dataset.lambda };
  for (const [enter, leave] of [
    ["pointerover", "pointerout"],
    ["focusin", "focusout"],
  ]) {
    document.addEventListener(
      enter,
      ({ target }) => target.closest(".chip[data-rho]") && pointAt(chipPoint(target.closest(".chip"))),
    );
    document.addEventListener(leave, ({ target }) => target.closest(".chip[data-rho]") && pointAt(null));
  }
  page.onClick(".chip[data-rho]", (chip) => pick(chipPoint(chip)));
})();
