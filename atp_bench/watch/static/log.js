// The event log, below the faults that are in force.

import { byId, html } from "./dom.js";

let told = 0;

export function showLog({ log, faults }) {
  byId("faults").hidden = !faults.length;
  if (byId("in-force").textContent !== faults.join("")) {
    byId("in-force").replaceChildren(...faults.map((fault) => html("code", {}, fault)));
  }
  for (const entry of log.filter(({ number }) => number > told)) {
    byId("log").prepend(row(entry));
    told = entry.number;
  }
  while (byId("log").children.length > log.length) byId("log").lastChild.remove();
}

function row({ time_s, kind, text, train }) {
  const time = html("span", { class: "time" }, `${time_s.toFixed(1)} s`);
  return html("li", { class: kind }, time, html("span", {}, train && `${train}: `, ...words(kind, text)));
}

function words(kind, text) {
  if (kind === "action") return [html("code", {}, text)];
  const [clause] = text.split(": ", 1);
  return [clause, html("span", { class: "detail" }, text.slice(clause.length))];
}
