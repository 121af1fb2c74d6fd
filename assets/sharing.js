/* The buttons that need no state: saving a graph as it stands, and copying the link. */
(function () {
  "use strict";

  const set = (id, props) => window.dash_clientside.set_props(id, props);

  function saveGraph(name, format) {
    const graph = document.querySelector(`#${name} .js-plotly-plot`);
    const template = window.dash_component_api.getLayout("print-template").props.data;
    const layout = { ...graph.layout, template };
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

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    if (button?.dataset.graph) saveGraph(button.dataset.graph, button.dataset.format);
    else if (button?.id === "copy-link") copyLink(button);
  });
})();
