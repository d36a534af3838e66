// The table of vital outputs.

import { byId, html } from "./dom.js";

let shown = "";

export function showOutputs({ outputs }) {
  if (shown === JSON.stringify(outputs)) return;
  shown = JSON.stringify(outputs);
  for (const core of [1, 2]) {
    byId(`core-${core}`).classList.toggle("followed", core === outputs.followed_core);
  }
  byId("ports").replaceChildren(...outputs.rows.map(row));
}

function row({ port, meaning, cells }) {
  return html("tr", { "data-port": port }, html("th", { title: port }, meaning), ...cells.map(cell));
}

function cell({ ends, differs }) {
  if (!ends) return html("td", { title: "gives no output" }, "–");
  return html("td", differs ? { class: "differs", title: "differs from its twin" } : {}, ...ends.map(lamp));
}

function lamp(on, index) {
  const label = `end ${index + 1} ${on ? "on" : "off"}`;
  return html("i", { class: on ? "lamp on" : "lamp", role: "img", "aria-label": label });
}
