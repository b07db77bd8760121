// Messages and long jobs, in the corner of the page.
import { byId, html } from "./dom.js";
import { ask, request } from "./server.js";

const MILLISECONDS_BETWEEN_LOOKS = 300;
const pause = () => new Promise((resolve) => setTimeout(resolve, MILLISECONDS_BETWEEN_LOOKS));
let lastMessage;

function notice(role, label, ...content) {
  const button = html("button", {}, label);
  const box = html("div", { class: "notice", role }, ...content, button);
  byId("notices").append(box);
  return [box, button];
}

export function offer(text, label, action) {
  const [box, button] = notice("alert", label, html("p", {}, text));
  button.onclick = () => {
    box.remove();
    action();
  };
  return box;
}

// It replaces the message before; without `text` it only removes that.
export function tell(text) {
  lastMessage?.remove();
  lastMessage = text ? offer(text, "Close", () => {}) : undefined;
}

// The first start compiles the solver. Resolves once that is over.
export async function showPreparation(preparing) {
  const bar = html("progress", { "aria-label": "Getting ready" });
  for (; preparing; { preparing } = await ask("GET", "start")) {
    byId("status").textContent = "Getting ready…";
    Object.assign(bar, { max: preparing.total, value: preparing.done });
    byId("explanation").replaceChildren(bar, " " + preparing.activity);
    await pause();
  }
}

// Resolves to the response that holds the job's product, or to null if it is cancelled.
export async function runJob(task, heading, inputs) {
  const path = "jobs/" + (await ask("POST", "tasks/" + task, inputs)).job;
  const activity = html("span"), clock = html("span", { "aria-hidden": true });
  const bar = html("progress", { "aria-label": heading }), started = Date.now();
  const text = html("p", {}, html("strong", {}, heading), clock, html("br"), activity);
  const [box, cancelButton] = notice("status", "Cancel", text, bar);
  const cancel = () => fetch("api/" + path, { method: "DELETE", keepalive: true }).catch(() => {});
  const opener = document.activeElement;
  cancelButton.onclick = cancel;
  cancelButton.focus({ preventScroll: true });
  addEventListener("pagehide", cancel);
  try {
    for (;;) {
      const status = await ask("GET", path);
      if (status.state === "done") return await request("GET", path + "/product");
      if (status.state === "cancelled") return null;
      if (status.state === "stopped") throw new Error(`${heading} stopped: ${status.message}`);
      if (activity.textContent !== status.activity) activity.textContent = status.activity;
      clock.textContent = ` · ${Math.round((Date.now() - started) / 1000)} s`;
      if (status.done) Object.assign(bar, { max: status.total, value: status.done });
      await pause();
    }
  } finally {
    removeEventListener("pagehide", cancel);
    if (box.contains(document.activeElement)) opener.focus({ preventScroll: true });
    box.remove();
  }
}
