/* The Prove button, the list of proofs, and their marks in the diagram. */
(function () {
  "use strict";

  const CUT_SHORT = "Cut short. The command neumann-dash prove has no such limit.";
  const SAME = 1e-10; // solutions this near are one point of the diagram

  let answer = null; // the one on the screen
  let run = null; // the latest, for the problem on the screen
  let marked = []; // the points that are proved, over all runs for that problem

  const isRunning = () => Boolean(run && !run.over);
  const isProvable = (shown) => Boolean(shown?.pairs?.length) && !shown.error;
  const minus = (text) => String(text).replaceAll("-", "−");
  const brief = (number) => minus(Number(number.toPrecision(8)));
  const near = (a, b) => Math.abs(a - b) <= SAME * Math.abs(a);
  const samePoint = (a, b) => near(a.rho, b.rho) && near(a.lambda, b.lambda);

  function element(tag, className, ...children) {
    const made = Object.assign(document.createElement(tag), { className });
    made.append(...children);
    return made;
  }

  function item(proof, index) {
    const [name, value, low, high] = run.byLambda
      ? ["ρ", proof.rho, proof.rho_low, proof.rho_high]
      : ["λ", proof.lambda, proof.lambda_low, proof.lambda_high];
    const title = `${name} ≈ ${brief(value)}: `;
    if (proof.proved) {
      const bounds = [`${name} ≥ ${minus(low)}`, `${name} ≤ ${minus(high)}`];
      const verdict = element("span", "", proof.unique ? "✓ proved, locally unique" : "✓ proved");
      return element("li", "proved", title, verdict, ...bounds.map((bound) => element("code", "", bound)));
    }
    if (index < run.tried) return element("li", "", title, `not proved: ${proof.reason}`);
    if (run.over) return element("li", "", title, "not tried to the end");
    return element("li", "", title, index === run.tried ? "proving…" : "waiting");
  }

  function status() {
    if (!run) return "Proofs";
    if (isRunning() && !run.proofs.length) return run.note ? "Waiting…" : "Starting…";
    if (isRunning()) return `Proving ${Math.min(run.tried + 1, run.proofs.length)} of ${run.proofs.length}…`;
    if (!run.proofs.length) return "Nothing proved";
    const proved = run.proofs.filter((proof) => proof.proved).length;
    const moved = run.selection !== selection(answer) ? ` at ${run.selection}` : "";
    return `${proved} of ${run.proofs.length} proved${moved}`;
  }

  const byLambda = ({ query }) => Boolean(new URLSearchParams(query).get("at_lambda"));

  function selection({ query, pairs }) {
    if (!pairs?.length) return "";
    return byLambda({ query }) ? `λ = ${brief(pairs[0].lambda)}` : `ρ = ${brief(pairs[0].rho)}`;
  }

  function list() {
    const parts = [];
    if (run.proofs.length) {
      const items = element("ul", "", ...run.proofs.map(item));
      parts.push(element("strong", "", `At ${run.selection}`), Object.assign(items, { tabIndex: 0 }));
    }
    if (run.proofs.slice(0, run.tried).some((proof) => !proof.proved)) {
      parts.push(element("p", "", "A proof that fails is no evidence against the solution."));
    }
    return run.note ? [...parts, element("p", run.failed ? "failure" : "", run.note)] : parts;
  }

  function show() {
    page.set("prove", { children: isRunning() ? "Cancel" : "Prove", disabled: !isProvable(answer) && !isRunning() });
    page.set("proof-status", { children: status() });
    page.set("proof-theorem", { disabled: !run?.proofs.some((proof) => proof.proved) });
    document.getElementById("proof-list").replaceChildren(...(run ? list() : []));
  }

  /* Mirror images share a point, which is marked once all of them are proved. */
  function mark() {
    const isProved = (point) => run.proofs.every((proof) => proof.proved || !samePoint(point, proof));
    const fresh = run.proofs.filter((proof) => isProved(proof) && !marked.some((old) => samePoint(old, proof)));
    if (!fresh.length) return;
    marked = [...marked, ...fresh.map(({ rho, lambda }) => ({ rho, lambda }))];
    page.set("proved", { data: { problem: run.problem, proofs: marked } });
  }

  function receive(message) {
    for (const [index, proof] of Object.entries(message.proofs)) {
      run.proofs[index] = { ...proof, lambda: proof.eigenvalue };
    }
    run.tried = message.tried ?? run.tried;
    run.theorem = message.theorem ?? run.theorem;
    run.over = message.last;
    if (message.stopped) run.note = `Cut short: ${message.stopped}.`;
    else if (message.last && !message.complete) run.note = CUT_SHORT;
    else run.note = "";
    mark();
    show();
  }

  function wait() {
    run.note = "The server is busy with other proofs. Yours start as soon as it has room.";
    show();
  }

  async function start() {
    const own = {
      controller: new AbortController(),
      problem: answer.problem,
      selection: selection(answer),
      byLambda: byLambda(answer),
      proofs: [],
      tried: 0,
    };
    run = own;
    show();
    document.getElementById("proof-menu").open = true;
    const request = { query: answer.query, digits: document.getElementById("proof-digits").value };
    const failure = await page.streamProofs(request, own.controller.signal, receive, wait);
    if (!failure || own.over) return;
    Object.assign(own, { over: true, failed: true, note: failure });
    show();
  }

  function cancel() {
    Object.assign(run, { over: true, note: "Cancelled." }).controller.abort();
  }

  page.onClick("#prove", () => {
    if (isRunning()) {
      cancel();
      show();
    } else if (answer) start();
  });

  page.onClick("#proof-theorem", () => {
    const href = URL.createObjectURL(new Blob([run.theorem], { type: "application/x-tex" }));
    Object.assign(document.createElement("a"), { href, download: "theorem.tex" }).click();
    setTimeout(() => URL.revokeObjectURL(href));
  });

  page.on("answer", (latest) => {
    const before = answer;
    answer = latest;
    if (run && run.problem !== answer.problem) {
      if (isRunning()) cancel();
      [run, marked] = [null, []];
      page.set("proved", { data: null });
    } else if (!run && before && isProvable(before) === isProvable(answer)) {
      return; // nothing to draw again, while a slider is dragged
    }
    show();
  });
})();
