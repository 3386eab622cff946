// Send actions in order, and follow the tab's status. Every failure becomes a reply with an error.

(({ messages, settings, storage, on }) => {
  const { texts } = settings;
  const STATUS_MS = 10_000;
  const SLOWEST_MS = 180_000;
  let queue = Promise.resolve();
  let queued = 0;
  let isFirst = true;
  let active = "yes";

  /** Post to a route of routes.py. Resolves to its JSON, or to a download. */
  async function post(route, body = {}, details = {}) {
    const isFile = body instanceof ArrayBuffer;
    const reply = await fetch(`${settings.prefix}_glucopi/${route}`, {
      method: "POST",
      body: isFile ? body : JSON.stringify(body),
      headers: {
        "Content-Type": isFile ? "application/octet-stream" : "application/json",
        "X-Glucopi-Tab": storage.secret,
        "X-Glucopi-Upload": encodeURIComponent(JSON.stringify(details)),
      },
      redirect: "manual",
      signal: AbortSignal.timeout(route === "status" ? STATUS_MS : SLOWEST_MS),
    })
      .then(read)
      .catch(() => ({ trouble: "unreachable" }));
    messages.hold("connection", reply.trouble);
    return reply.trouble ? { ...reply, error: texts.unconfirmed } : reply;
  }

  /** A proxy asks who we are with a refusal, a redirect (status 0) or a page of its own. */
  async function read(response) {
    const { ok, status, headers } = response;
    const name = headers.get("Content-Disposition")?.match(/"(.*)"/)[1];
    const message = decodeURIComponent(headers.get("X-Glucopi-Message") ?? "");
    if (name) return { name, message, file: await response.blob() };
    const isPage = ok && !headers.get("Content-Type")?.includes("json");
    if (isPage || [0, 401, 403, 407].includes(status)) return { trouble: "sign-in" };
    if (status === 413) return { error: texts.proxyLimit };
    const reply = await response.json();
    return ok || reply.error ? reply : { trouble: "unreachable" };
  }

  /** Post after everything sent before, so that statuses arrive in the order they were made. */
  function send(route, body, details) {
    queued += 1;
    const sent = queue.then(async () => {
      const reply = await post(route, body, details);
      queued -= 1;
      if (reply.status) adopt(reply, route === "status");
      isFirst = false;
      return reply;
    });
    queue = sent.catch(() => {});
    return sent;
  }

  /** Send again with the answer to each question. If the user cancels, resolve to the question. */
  async function converse(route, body, subject = "") {
    const answers = {};
    for (;;) {
      const reply = await send(route, body, answers);
      if (!reply.question) return reply;
      const { answer } = await messages.ask(subject, reply);
      if (!answer) return reply;
      answers[reply.option] = answer;
    }
  }

  function adopt({ status, message }, isUnasked) {
    const { digests: before, release = status.release } = glucopi.status;
    if (status.release !== release) return location.reload();
    const isLost = message || (storage.heldData && !status.holdsData);
    if (isUnasked && isLost) messages.show(message || texts.expired);
    storage.heldData = status.holdsData ? "yes" : "";
    glucopi.status = status;
    document.body.dataset.patient = status.digests.patient ? "open" : "none";
    dispatchEvent(new Event("status"));
    // A page draws itself when it is laid out, which happens on loading and for each new patient.
    const stale = Object.keys(status.digests).filter((key) => before[key] !== status.digests[key]);
    if (!isFirst) glucopi.redraw(stale.includes("patient") ? ["patient"] : stale);
  }

  /** Show a reply's words, and return whether the request was done. */
  function report({ error, message, question }) {
    if (error || message) messages.show(error ?? message, error ? "error" : "info");
    if (error) send("status");
    return !error && !question;
  }

  function poll() {
    // Behind a request that hangs, a poll would never get to say that the server has stopped.
    (queued ? post : send)("status", { active }).finally(() => setTimeout(poll, settings.pollMs));
    active = "";
  }

  const act = (action, fields) =>
    messages.during(converse(`action/${action}`, fields), "Working…").then(report);

  glucopi.server = { post, send, converse, report, act };
  on("pointerdown keydown wheel", () => (active = "yes"));
  on("DOMContentLoaded", poll);
})(glucopi);
