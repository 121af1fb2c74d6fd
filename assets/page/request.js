/* At most one request is under way, and always for the newest form. Once the controls rest, a
 * search that the first answer left out is asked for; any change overtakes it. */
page.request = (function () {
  "use strict";

  const PATIENCE_MS = 1000; // an unanswered request stops holding back newer ones after this
  const STILL_MS = 120;
  const SEARCH_MS = 250; // the server cannot be told to drop a search, so none starts between two edits
  const PAUSE_MS = 350; // half of a formula is never right, so these wait for a break in typing:
  const FORMULAS = ["f", "H", "equation", "conditions", "interval", "param", "envelope_rho"];
  const dark = window.matchMedia("(prefers-color-scheme: dark)");
  const touch = window.matchMedia("(pointer: coarse), (max-width: 820px)");

  const extras = {}; // what other scripts add to each request
  let asked = null; // the latest request
  let answer = null; // the one on the screen
  let status = "idle"; // or typing, sent, overdue, resting, searching
  let timer;

  function become(next, delay, then) {
    status = next;
    page.show("request", next);
    clearTimeout(timer);
    if (then) timer = setTimeout(then, delay);
  }

  const wanted = () => ({
    ...extras,
    query: page.form.sharedQuery(),
    dark: dark.matches,
    touch: touch.matches,
  });
  const isCurrent = () => asked && Object.entries(wanted()).every(([key, value]) => asked[key] === value);

  function send(more) {
    asked = {
      ...wanted(),
      ...page.diagram.kept(),
      shown: answer?.shown ?? null,
      is_quiet: !document.getElementById("notices").hasChildNodes(),
      number: (asked?.number ?? 0) + 1,
      ...more,
    };
    page.set("request", { data: asked });
  }

  function ask(more) {
    send(more);
    become("sent", PATIENCE_MS, () => {
      become("overdue");
      update();
    });
  }

  function rest() {
    become("resting", STILL_MS, () => {
      const searches = answer?.search_pending && !answer.error;
      if (searches)
        become("searching", Math.max(SEARCH_MS, 1000 * answer.band_delay), () => send({ thorough: true }));
      else become("idle");
      if (answer) page.emit("still", answer);
    });
  }

  function update() {
    if (status === "sent") return;
    if (!isCurrent()) ask();
    else if (status === "searching") page.emit("still", answer);
    else if (status !== "overdue") rest();
  }

  page.on("values", ({ source }) => {
    // The server may have a word on how a link was spelled.
    extras.link = source === "link" ? page.form.link().query : "";
    if (status === "loading") become("idle");
    if (FORMULAS.includes(source)) become("typing", PAUSE_MS, () => ask());
    else update();
  });

  page.on("loading", () => {
    asked &&= { number: asked.number + 1 };
    become("loading");
  });

  page.on("failed", () => {
    asked &&= { number: asked.number }; // so that the next change asks again, whatever it is
    become("idle");
    page.show("stale", true);
  });

  /* A refusal brings no graphs, and those of the answer before it stay. */
  page.callbacks.answered = (latest) => {
    if (latest.failed) return page.emit("failed");
    answer = { ...answer, ...latest };
    if (latest.number !== asked.number || status === "typing") return;
    if (isCurrent()) rest();
    else ask();
    page.emit("answer", { ...answer, isCurrent: status === "resting" });
  };

  for (const medium of [dark, touch])
    medium.addEventListener("change", () => asked && status !== "loading" && update());

  page.onClick("#go-on", ({ dataset }) => {
    if (dataset.seconds) page.form.edit({ time_limit: dataset.seconds }, "go-on");
    else ask({ thorough: true });
  });

  return {
    answer: () => answer,
    extras: () => extras,
    isStill: () => ["idle", "searching"].includes(status),
    include(more) {
      Object.assign(extras, more);
      if (status !== "loading") update();
    },
  };
})();
