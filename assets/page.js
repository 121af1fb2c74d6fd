/* The page's state is one query string. Controls make it, the URL holds it, the server answers it.
 * The functions under `page` are the browser-side callbacks of dashboard/page.py. */
(function () {
  "use strict";

  const PATIENCE_MS = 1000; // an unanswered request stops holding back newer ones after this
  const STILL_MS = 120; // the band and the open tab are asked for once the controls rest this long
  const SAME_EDIT_MS = 1500; // changes of one control this close together are one step for Back
  const darkScheme = window.matchMedia("(prefers-color-scheme: dark)");
  const dash = () => window.dash_clientside;
  const set = (id, props) => dash().set_props(id, props);
  const mark = (name, on) => document.body.classList.toggle(name, on);

  const state = {
    loaded: null, // the preset's values, and the parts of a link that no control can hold
    values: {},
    query: null, // what the controls say
    shown: null, // the answer on the screen
    sent: null, // the request under way
    number: 0,
    rowsStale: false,
    bandMissing: false,
    faulty: null,
    lastEdit: {},
    touched: null, // the input that the user is working on
    filled: {},
    typeset: {},
    mapping: false,
  };
  let patience, still;

  // ---- Controls to query

  const declarations = (text) =>
    (text || "").split(/;|,(?=\s*[^\s=,\d][^\s=,]*\s*=)/).map((part) => part.trim()).filter(Boolean);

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

  function withParameter(text, name, value) {
    const parts = declarations(text);
    const at = parts.findIndex((part) => part.split("=")[0].trim() === name);
    parts[at < 0 ? parts.length : at] = `${name}=${value}`;
    return parts.join(", ");
  }

  function remember(query, control, replace) {
    if (query === location.search.slice(1)) return;
    const now = Date.now();
    const sameEdit = control === state.lastEdit.control && now - state.lastEdit.at < SAME_EDIT_MS;
    const method = replace || (sameEdit && control !== "tab") ? "replaceState" : "pushState";
    setTimeout(() => {
      try {
        history[method](null, "", location.pathname + (query && "?" + query));
      } catch {
        // Safari limits how often the address may change; it catches up once the controls rest.
      }
    }, 20); // after the request has left
    state.lastEdit = { control, at: now };
  }

  function load(query, push) {
    mark("busy", true);
    set("load", { data: { query, push, at: Date.now() } });
  }

  // ---- At most one request under way, and always for the newest query

  const isCurrent = (request) => request.query === state.query && request.dark === darkScheme.matches;

  function nextRequest() {
    if (state.sent && !state.sent.overdue) return null;
    clearTimeout(still);
    clearTimeout(patience);
    const dark = darkScheme.matches;
    const shown = state.shown && state.shown.dark === dark ? state.shown.query : null;
    state.sent = { query: state.query, shown, dark, rows: state.rowsStale, number: ++state.number };
    patience = setTimeout(() => {
      if (!state.sent) return;
      state.sent = { ...state.sent, overdue: true };
      mark("slow", true);
      if (!isCurrent(state.sent)) send();
    }, PATIENCE_MS);
    mark("busy", true);
    return state.sent;
  }

  function send() {
    const request = nextRequest();
    if (request) set("request", { data: request });
  }

  function showError(error) {
    if (state.faulty) set(`${state.faulty}-error`, { children: null });
    document.getElementById(state.faulty)?.removeAttribute("aria-invalid");
    const place = error && document.getElementById(`${error.option}-error`);
    state.faulty = place ? error.option : null;
    if (place) {
      set(place.id, { children: error.message });
      document.getElementById(error.option)?.setAttribute("aria-invalid", "true");
      place.closest("details")?.setAttribute("open", "");
    }
    mark("stale", Boolean(error));
  }

  
  function placeSliders({ values, rho_range: [low, high] }) {
    const step = 10 ** Math.floor(Math.log10((high - low) / 100));
    const ends = { min: +(Math.ceil(low / step - 1e-9) * step).toPrecision(12), max: high, step };
    if (JSON.stringify(ends) !== state.rhoEnds) set("rho-slider", ends);
    state.rhoEnds = JSON.stringify(ends);
    for (const [option, value] of Object.entries({ ...values, grid: Math.log10(values.grid) })) {
      if (state.touched !== `${option}-slider`) set(`${option}-slider`, { value });
    }
  }

  function whenStill() {
    mark("busy", false);
    remember(state.query, state.lastEdit.control, true);
    if (!state.shown) return;
    placeSliders(state.shown);
    for (const [place, children] of Object.entries(state.shown.formulas)) {
      if (state.typeset[place] !== children.props.key) set(place, { children });
      state.typeset[place] = children.props.key;
    }
    const { query, dark, ceiling } = state.shown;
    if (state.bandMissing) set("band-request", { data: { query, ceiling } });
    const tab = state.values.tab;
    if (tab === "map") return askForMap();
    const key = query.replace(/&?tab=\w+/, "") + dark;
    if (state.filled[tab] !== key) set(`${tab}-request`, { data: { query, dark } });
    state.filled[tab] = key;
  }

  function showTab(tab) {
    if (document.body.dataset.tab === tab) return;
    document.body.dataset.tab = tab;
    for (const button of document.querySelectorAll("[role=tab]")) {
      const chosen = button.dataset.tab === tab;
      button.setAttribute("aria-selected", chosen);
      button.tabIndex = chosen ? 0 : -1;
      document.getElementById(`panel-${button.dataset.tab}`).classList.toggle("open", chosen);
    }
  }

  // ---- The map, piece by piece

  function askForMap() {
    const { query, dark } = state.shown;
    set("map-request", { data: { query, dark, compute: state.mapping, at: Date.now() } });
  }

  function setMapping(on) {
    state.mapping = on;
    set("map-cancel", { disabled: !on });
    set("map-start", { disabled: on });
    if (on) askForMap();
  }

  // ---- Callbacks

  function readControls(context) {
    const values = {};
    for (const input of context.inputs_list.flat()) {
      if (typeof input.id === "string") values[input.id] = input.value;
    }
    return values;
  }

  const page = {
    start(printTemplate) {
      state.printTemplate = printTemplate;
      window.addEventListener("popstate", () => load(location.search, false));
      darkScheme.addEventListener("change", send);
      load(location.search, false);
    },

    changed() {
      const context = dash().callback_context;
      const skip = dash().no_update;
      const values = readControls(context);
      const rows = context.outputs_list[5].map((output) => output.id.param);
      const result = [skip, skip, skip, skip, skip, rows.map(() => skip), rows.map(() => skip)];
      const triggers = context.triggered.map(({ prop_id, value }) => [prop_id.replace(/\.\w+$/, ""), value]);
      const restored = triggers.some(([id]) => id === "loaded");
      // Sliders and parameter rows are also set by the page itself, which is no change.
      const byUser = ([id]) => id && (!/-slider$|^\{/.test(id) || id === state.touched);
      const [control, moved] = restored ? ["link"] : (triggers.find(byUser) ?? []);
      if (restored) state.loaded = values.loaded;
      if (!state.loaded || !control) return result;

      if (control === "preset" && values.preset !== state.values.preset) {
        load(new URLSearchParams({ preset: values.preset, tab: values.tab }).toString(), true);
        return result;
      }
      const slid = ["omega", "rho", "grid"].findIndex((option) => control === `${option}-slider`);
      if (slid >= 0) {
        const option = control.replace("-slider", "");
        const value = option === "grid" ? Math.round(+(10 ** moved).toPrecision(2)) : moved;
        values[option] = result[1 + slid] = String(value);
      } else if (control.startsWith("{")) {
        const [[kind, name]] = Object.entries(JSON.parse(control));
        values.param = result[4] = withParameter(values.param, name, moved);
        if (kind !== "param") result[5][rows.indexOf(name)] = String(moved);
        else if (isFinite(+moved)) result[6][rows.indexOf(name)] = +moved;
      }
      if (restored || ["f", "H", "param"].includes(control)) state.rowsStale = true;
      const unchanged = Object.keys(values).every((key) => String(values[key]) === String(state.values[key]));
      if (!restored && unchanged) return result;
      if (document.getElementById("problem-error").textContent) set("problem-error", { children: "" });

      state.values = values;
      showTab(values.tab);
      mark("own-f", values.f !== state.loaded.defaults.f);
      const query = queryOf(values, state.loaded.defaults, restored ? state.loaded.unheld : []);
      remember(query, control, restored && !state.loaded.push);
      state.lastEdit.control = control;
      if (control !== state.touched) state.touched = null;
      if (query !== state.query || restored) {
        state.query = query;
        result[0] = nextRequest() ?? skip;
      }
      return result;
    },

    answered(answer) {
      if (answer.failed) return page.failed();
      if (answer.query !== undefined) {
        state.shown = answer;
        state.bandMissing = answer.band_missing ?? state.bandMissing;
        mark("no-H", !answer.uses_H);
      }
      const request = state.sent;
      if (!request || answer.number !== request.number) return;
      state.sent = null;
      mark("slow", false);
      showError(answer.error);
      if (!isCurrent(request)) return send();
      if (!answer.error) state.rowsStale = false;
      still = setTimeout(whenStill, STILL_MS);
    },

    failed() {
      state.sent = state.query = null; // so that the next change asks again, whatever it is
      state.filled = {};
      setMapping(false);
      mark("busy", false);
      mark("slow", false);
      mark("stale", true);
    },

    banded(band, figure) {
      if (!state.bandMissing || band.frame !== state.shown.frame || state.sent) return;
      state.bandMissing = false;
      set("eigenvalues", { figure: { ...figure, data: [band.trace, ...figure.data.slice(1)] } });
    },

    picked() {
      const trigger = dash().callback_context.triggered[0];
      const point = trigger.value?.points[0];
      if (!point) return;
      const swapped = trigger.prop_id.startsWith("eigenvalues") && state.values.swap.length;
      const rho = swapped ? point.y : point.x;
      // Between the dots, a line's own digits mean nothing.
      if (rho > 0) set("rho", { value: String(point.customdata ? +rho.toPrecision(3) : rho) });
      set(trigger.prop_id.split(".")[0], { clickData: null });
    },

    mapped({ done, total, fresh }) {
      if (done === total || fresh) setMapping(false);
      const stopped = done && done < total && !state.mapping ? ", stopped" : "";
      set("map-progress", { value: String(done / total) });
      set("map-status", { children: `${done} of ${total} values of ω${stopped}` });
      if (state.mapping) askForMap();
    },

    mapPicked(click) {
      if (!click) return;
      const { x, y } = click.points[0];
      const { map_rho_min, map_rho_max } = state.values;
      const chosen = { omega: x, rho: y, rho_min: map_rho_min, rho_max: map_rho_max, tab: "overview" };
      set("map", { clickData: null });
      load(queryOf({ ...state.values, ...chosen }, state.loaded.defaults, []), true);
    },
  };

  // ---- Buttons

  function saveGraph(name, format) {
    const graph = document.querySelector(`#${name} .js-plotly-plot`);
    const layout = { ...graph.layout, template: state.printTemplate };
    const figure = JSON.parse(JSON.stringify({ data: graph.data, layout }));
    if (format === "tex") return set("export", { data: { file: `${name}-graph.tex`, figure, at: Date.now() } });
    const size = { width: 620, height: 420, scale: format === "png" ? 4 : 1 }; // a text's width
    window.Plotly.downloadImage(figure, { format, filename: name, ...size });
  }

  async function copyLink(button) {
    try {
      await navigator.clipboard.writeText(location.href);
      set(button.id, { children: "Copied" });
      setTimeout(() => set(button.id, { children: "Copy link" }), 1500);
    } catch {
      window.prompt("Copy this link:", location.href); // there is no clipboard over plain HTTP
    }
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest("button");
    if (!button || !state.shown) return;
    const { tab, graph, format } = button.dataset;
    const file = button.id === "save-toml" ? "problem.toml" : button.dataset.file;
    if (tab) set("tab", { data: tab });
    else if (graph) saveGraph(graph, format);
    else if (file) set("export", { data: { file, query: state.shown.query, at: Date.now() } });
    else if (button.id === "copy-link") copyLink(button);
    else if (button.id === "map-start") setMapping(true);
    else if (button.id === "map-cancel") setMapping(false), askForMap();
  });

  document.addEventListener("input", ({ target }) => (state.touched = target.id), true);

  // A file input reports no change when the same file is chosen again.
  document.addEventListener("change", ({ target }) => {
    if (target.type === "file") setTimeout(() => (target.value = ""), 500);
  });

  document.addEventListener("request-failed", (event) => {
    const props = { children: event.detail, className: "notice problem" };
    set("notices", { children: { namespace: "dash_html_components", type: "P", props } });
    page.failed();
  });

  window.dash_clientside = { ...window.dash_clientside, page };
})();
