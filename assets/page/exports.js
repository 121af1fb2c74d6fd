/* Saving files. The server makes a graph fit for print; the browser draws that as a picture. */
(function () {
  "use strict";

  const PNG_SCALE = 6.25; // 600 dots an inch

  const sized = ({ layout }) => ({ width: layout.width, height: layout.height });
  const copy = (value) => JSON.parse(JSON.stringify(value)); // Plotly writes into what it is given

  page.onClick("[data-file]", ({ dataset }) => {
    page.send("export", { file: dataset.file, query: page.form.query() });
  });

  page.onClick("[data-graph]", ({ dataset: { graph } }) => {
    page.mount("print-settings");
    const { data, layout } = document.querySelector(`#${graph} .js-plotly-plot`);
    const undimmed = (trace) => (trace.meta?.role === "function" ? { ...trace, opacity: 1 } : trace);
    const figure = copy({ data: data.map(undimmed), layout });
    if (page.get("print-source", "data")?.name !== graph) {
      for (const id of ["print-title", "print-x_label", "print-y_label"]) page.set(id, { value: "" });
    }
    page.set("print-preview", { src: undefined });
    page.send("print-source", { name: graph, figure });
  });

  page.callbacks.printed = (figure) =>
    figure
      ? window.Plotly.toImage(copy(figure), { format: "svg", ...sized(figure) })
      : window.dash_clientside.no_update;

  page.onClick("[data-picture]", ({ dataset: { picture: format } }) => {
    const [figure, { name }] = [page.get("print-figure", "data"), page.get("print-source", "data")];
    const scale = format === "png" ? PNG_SCALE : 1;
    if (figure)
      window.Plotly.downloadImage(copy(figure), { format, filename: name, scale, ...sized(figure) });
  });
})();
