/* Proofs come down one open response, as lines of JSON. Closing it stops the server's work. */
page.streamProofs = (function () {
  "use strict";

  const BUSY_MS = 2000; // between tries, while the server has no place for another proof
  const NO_ANSWER = "The server did not answer. Try again.";

  async function* lines(response) {
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const whole = (rest + chunk.value).split("\n");
      rest = whole.pop();
      yield* whole.filter((line) => line.trim());
    }
  }

  /* Calls `receive` with each message, and `wait` while the server is busy. Gives what went wrong. */
  async function stream(request, signal, receive, wait) {
    const config = JSON.parse(document.getElementById("_dash-config").textContent);
    const url = `${config.requests_pathname_prefix}api/prove/stream`;
    const post = () => fetch(url, { method: "POST", body: new URLSearchParams(request), signal });
    let response = await post();
    while (response.status === 503 && response.headers.has("Retry-After")) {
      wait();
      await new Promise((resolve) => setTimeout(resolve, BUSY_MS));
      response = await post();
    }
    if (!response.ok) return (await response.json()).error;
    let message;
    for await (const line of lines(response)) {
      signal.throwIfAborted();
      message = JSON.parse(line);
      receive(message);
    }
    return message?.last ? "" : NO_ANSWER;
  }

  return (...given) => stream(...given).catch(() => NO_ANSWER);
})();
