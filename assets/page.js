/* The page's state is one query string. Controls make it, the URL holds it, the server answers it.
 * The functions under `page` are the browser-side callbacks of dashboard/page.py. */
(function () {
  "use strict";

  const PATIENCE_MS = 1000; // an unanswered request stops holding back newer ones after this
  const STILL_MS = 120; // the band and the open tab are asked for once the controls rest this long
  const SAME_EDIT_MS = 1500; // changes of one control this close together are one step for Back
  const PAUSING = ["f", "H", "param", "envelope_rho"]; // half of what they hold is never right,
  const PAUSE_MS = 350; // so they wait for a break in typing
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
    positions: null, // of the sliders, from the latest answer
    error: null,
    wanted: null, // what a button asked for, to be done once the answer is in
    early: null, // while a link loads: what has been typed since
    bandMissing: false,
    faulty: null,
    lastEdit: {},
    touched: null, // the input that the user is working on
    filled: {},
    typeset: {},
    mapping: false,
  };
  let patience, still, pause;

  // ---- The address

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
    clearTimeout(pause);
    if (pause && push) ask("load"); // so that Back returns to what was typed
    pause = null;
    state.early = {};
    mark("busy", true);
    mark("loading", true);
    set("load", { data: { query, push, at: Date.now() } });
  }

  const loadPreset = ({ preset, tab }) => load(new URLSearchParams({ preset, tab }).toString(), true);

  // ---- At most one request under way, and always for the newest query

  const isCurrent = (request) => request.query === state.query && request.dark === darkScheme.matches;

  function send() {
    if (state.sent && !state.sent.overdue) return;
    clearTimeout(still);
    clearTimeout(patience);
    const dark = darkScheme.matches;
    const shown = state.shown && state.shown.dark === dark ? state.shown.query : null;
    state.sent = { query: state.query, shown, dark, number: ++state.number };
    patience = setTimeout(() => {
      if (!state.sent) return;
      state.sent = { ...state.sent, overdue: true };
      mark("slow", true);
      if (!isCurrent(state.sent)) send();
    }, PATIENCE_MS);
    mark("busy", true);
    set("request", { data: state.sent });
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
    state.error = error;
    mark("stale", Boolean(error));
  }

  function save(file) {
    if (file === "problem.toml" && state.error) {
      set("problem-error", { children: `Not saved: first mend ${state.error.option}.` });
    } else set("export", { data: { file, query: state.shown.query, at: Date.now() } });
  }

  function onceAnswered(action) {
    if (document.body.matches(".busy")) state.wanted = action;
    else action();
  }

  function whenStill() {
    if (pause || state.early) return;
    const { wanted } = state;
    state.wanted = null;
    mark("busy", false);
    remember(state.query, state.lastEdit.control, true);
    if (!state.shown) return;
    sliders.place(state.positions, state.touched, state.error, document.body.matches(".loading"));
    mark("loading", false);
    for (const [place, children] of Object.entries(state.shown.formulas)) {
      if (state.typeset[place] !== children.props.key) set(place, { children });
      state.typeset[place] = children.props.key;
    }
    const { query, dark, ceiling } = state.shown;
    if (state.bandMissing) set("band-request", { data: { query, ceiling } });
    const tab = state.values.tab;
    wanted?.();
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

  // ---- A control has changed

  function edit(control, values) {
    const restored = control === "link";
    const unchanged = Object.keys(values).every((key) => String(values[key]) === String(state.values[key]));
    if (!restored && unchanged) return;
    if (document.getElementById("problem-error").textContent) set("problem-error", { children: "" });

    state.values = values;
    showTab(values.tab);
    if (control !== state.touched) state.touched = null;
    clearTimeout(pause);
    if (!PAUSING.includes(control)) return ask(control);
    mark("busy", true);
    pause = setTimeout(ask, PAUSE_MS, control);
  }

  function ask(control) {
    const { values, loaded } = state;
    const restored = control === "link";
    const paused = pause;
    pause = null;
    mark("own-f", values.f !== loaded.defaults.f);
    const query = queries.queryOf(values, loaded.defaults, restored ? loaded.unheld : []);
    remember(query, control, restored && !loaded.push);
    state.lastEdit.control = control;
    if (query === state.query && !restored && !paused) return;
    state.query = query;
    send();
  }

  /* Sliders and boxes are read from their own events, a frame before Dash reports them. */
  function moved({ id, value, type }) {
    if (!state.loaded) return;
    let option = id.replace(/-slider$/, "");
    if (id.startsWith("{")) {
      if (document.body.matches(".loading")) return; // the row is the last problem's
      const [[kind, name]] = Object.entries(JSON.parse(id));
      if (kind !== "param") set({ param: name }, { value });
      [option, value] = ["param", queries.withParameter(state.values.param, name, value)];
    } else if (id === "grid-slider") value = String(Math.round(+(10 ** value).toPrecision(2)));
    else if (type !== "range" && !(id in state.values)) return;
    state.touched = id;
    if (id === "param") for (const [param, text] of queries.parameters(value)) sliders.fill(param, text);
    if (state.early) state.early[option] = value;
    else edit(id, { ...state.values, [option]: value });
    if (option !== id) set(option, { value });
  }

  // ---- Callbacks

  const page = {
    start() {
      window.addEventListener("popstate", () => load(location.search, false));
      darkScheme.addEventListener("change", send);
      load(location.search, false);
    },

    changed() {
      const { inputs_list, triggered } = dash().callback_context;
      const { loaded, ...choices } = Object.fromEntries(inputs_list.map(({ id, value }) => [id, value]));
      if (!loaded) return;
      if (triggered.some(({ prop_id }) => prop_id === "loaded.data")) {
        const texts = { ...loaded.texts, ...state.early };
        for (const [id, value] of Object.entries(texts)) set(id, { value });
        [state.loaded, state.early] = [loaded, null];
        edit("link", { ...choices, ...texts });
      } else if (choices.preset !== state.values.preset) loadPreset(choices);
      else edit(triggered[0].prop_id.split(".")[0], { ...state.values, ...choices });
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
      state.positions = answer.positions;
      still = setTimeout(whenStill, STILL_MS);
    },

    failed() {
      state.sent = state.query = state.wanted = state.early = null; // so that the next change asks again, whatever it is
      state.filled = {};
      setMapping(false);
      mark("busy", false);
      mark("slow", false);
      mark("loading", false);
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
      const value = String(point.customdata ? +rho.toPrecision(3) : rho);
      if (rho > 0) set("rho", { value }), edit("rho", { ...state.values, rho: value });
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
      load(queries.queryOf({ ...state.values, ...chosen }, state.loaded.defaults, []), true);
    },
  };

  // ---- Events

  document.addEventListener("click", (event) => {
    const button = event.target.closest("button");
    if (!button || !state.shown) return;
    const { tab } = button.dataset;
    const file = button.id === "save-toml" ? "problem.toml" : button.dataset.file;
    if (tab) set("tab", { data: tab });
    else if (file) onceAnswered(() => save(file));
    else if (button.id === "reset") loadPreset(state.values);
    else if (button.id === "map-start") onceAnswered(() => setMapping(true));
    else if (button.id === "map-cancel") setMapping(false), askForMap();
  });

  document.addEventListener("input", ({ target }) => moved(target), true);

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
