/* What the scripts in page/ share. Each does one job, keeps its own state, and tells the others
 * through these events. dashboard/protocol.py describes what passes to the server and back.
 *
 *   loading   a link, an example or a file is on its way into the form
 *   values    the form has changed: {values, changed, source}
 *   mounted   a part of the page that is not needed at first has been put in
 *   answer    the server's answer is on the screen
 *   still     so it is, and the controls have rested for a moment
 *   failed    the server gave no answer
 */
window.page = (function () {
  "use strict";

  const listeners = {};
  const callbacks = {}; // those that dashboard/page.py has Dash run in the browser
  window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { page: callbacks });

  function on(event, listener) {
    (listeners[event] ??= []).push(listener);
  }

  /* Dash draws the page after the scripts have run, so clicks are caught on the document. */
  function onClick(selector, listener) {
    document.addEventListener("click", (event) => {
      const element = event.target.closest(selector);
      if (element) listener(element, event);
    });
  }

  /* An attribute of <body>, for the style sheet. No script reads it back. */
  function show(name, value) {
    const attribute = `data-${name}`;
    if (typeof value === "boolean") document.body.toggleAttribute(attribute, value);
    else if (document.body.getAttribute(attribute) !== value) document.body.setAttribute(attribute, value);
  }

  const emit = (event, detail) => listeners[event]?.forEach((listener) => listener(detail));

  function component(id) {
    try {
      return window.dash_component_api.getLayout(id);
    } catch {
      return undefined; // Dash throws for an id that is not on the page
    }
  }

  const get = (id, prop) => component(id)?.props[prop];
  const set = (id, props) => window.dash_clientside.set_props(id, props);

  /* Has the server answer a store. The time makes Dash send even the same data again. */
  const send = (store, data) => set(store, { data: { ...data, at: Date.now() } });

  function mount(id) {
    const children = get("later", "data")[id];
    if (!children || get(id, "children")) return;
    set(id, { children });
    emit("mounted");
  }

  return { callbacks, on, onClick, show, emit, component, get, set, send, mount };
})();
