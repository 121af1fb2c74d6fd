/* Dash loads an old polyfill, which takes the browser's own string and number parsers for broken
 * (it counts U+180E as a space, as the standard no longer does) and replaces them with slow ones.
 * Plotly calls them thousands of times for a graph. A blank frame still has the browser's. */
(function () {
  "use strict";

  const frame = document.documentElement.appendChild(document.createElement("iframe"));
  const { parseFloat, parseInt, String: Pristine } = frame.contentWindow;
  Object.assign(window, { parseFloat, parseInt });
  String.prototype.trim = Pristine.prototype.trim;
  frame.hidden = true;
})();
