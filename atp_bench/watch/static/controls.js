// The buttons. Each sends the words that one would give to `atp fault`.

import { byId, say } from "./dom.js";
import { choice } from "./processes.js";

const paces = document.querySelectorAll("[data-pace]");

for (const button of paces) button.onclick = () => post("pace", button.dataset.pace);
for (const button of document.querySelectorAll("[data-verb]")) {
  button.onclick = () => post("action", `${button.dataset.verb} ${choice().name}`);
}
byId("heal").onclick = () => post("action", "heal");
byId("typed").onsubmit = async (event) => {
  event.preventDefault();
  if (await post("action", byId("action").value)) byId("action").value = "";
};

export function showControls({ pace, result, shown }) {
  byId("action").placeholder = `Any action: ${shown > 1 ? `t${shown}.` : ""}slide 40% for 3s`;
  byId("controls").disabled = result !== null;
  byId("paces").hidden = pace === null;
  for (const button of paces) button.setAttribute("aria-pressed", button.dataset.pace === pace);
}

// Gives whether the run took it. If not, the page says why.
export async function post(what, text) {
  const { error } = await fetch(what, { method: "POST", body: JSON.stringify({ [what]: text }) })
    .then((response) => response.json())
    .catch(() => ({ error: "The bench does not answer." }));
  say(byId("refusal"), error ?? "");
  return !error;
}
