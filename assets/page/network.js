/* Around Dash's requests: try once more when a worker dies, and show when work takes long.
 * Repeating is safe, since the server keeps no state. */
(function () {
  "use strict";

  const RETRY_MS = 300;
  const send = window.fetch.bind(window);
  let underWay = 0;

  async function attempt(url, options) {
    const response = await send(url, options).catch(() => null);
    return response && response.status < 500 ? response : null;
  }

  function count(change) {
    underWay += change;
    page.show("waiting", underWay > 0);
  }

  function report(children) {
    const props = { children, className: "notice problem" };
    page.set("notices", { children: { namespace: "dash_html_components", type: "P", props } });
    page.emit("failed");
  }

  window.fetch = async function (url, options) {
    if (!String(url).includes("_dash-update-component")) return send(url, options);
    count(1);
    let response = await attempt(url, options);
    if (!response) {
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      response = await attempt(url, options);
    }
    count(-1);
    if (response && response.status !== 413) return response;
    report(
      response
        ? "That is larger than this server accepts."
        : "The server did not answer, so the graphs are not current. Change a control to try again.",
    );
    return new Response(null, { status: 204 }); // to Dash: leave everything as it is
  };
})();
