/* Putting the sliders and the parameters' rows where dashboard/sliders.py says.
 * The control that the user is working on is left alone. */
window.sliders = (function () {
  "use strict";

  let names = ""; // of the parameters that have rows

  const text = (id) => (typeof id === "string" ? id : JSON.stringify(id));
  const set = (id, props) => document.getElementById(text(id)) && window.dash_clientside.set_props(id, props);
  const fill = (param, value) => set({ param }, { value });

  function place({ sliders, parameters }, touched, error, fresh) {
    const put = (id, props) => text(id) === touched || set(id, props);

    for (const [option, props] of Object.entries(sliders)) put(`${option}-slider`, props);
    if (!parameters) return;
    const wanted = Object.keys(parameters.boxes).join();
    const halfTyped = error && touched?.startsWith("{");
    if (fresh || (wanted !== names && !halfTyped)) {
      names = wanted;
      return put("parameters", { children: parameters.rows });
    }
    for (const [name, props] of Object.entries(parameters.sliders)) {
      const slider = document.getElementById(text({ "param-slider": name }));
      if (!slider) continue;
      put({ param: name }, { value: parameters.boxes[name] });
      // A slider that is in place keeps its ends, or they would move after every drag.
      if (props.value !== null && +slider.value !== props.value) put({ "param-slider": name }, props);
    }
  }

  return { place, fill };
})();
