// The diagram of the processes and their links, and the one of them that is chosen.

import { byId, html, setText, svg } from "./dom.js";

// In per cent of the diagram. End 2 mirrors end 1.
const PLACES = {
  zc: [22, 7], cbi: [50, 7], lc: [78, 7], train: [50, 93],
  cpu1: [13, 30], cpu2: [13, 56], vpb: [13, 93], ccnv: [37, 38], viom: [37, 66],
};
// The control point of each link that must bend around a process.
const BENDS = { "cpu1 vpb": [-11, 52], "ccnv train": [8, 84] };

const parts = new Map();
let chosen = "end1.cpu1";
let prefix = "";

// What the actions apply to: a process's name, or two with an arrow between them.
export const choice = () => ({
  name: chosen.replace(/end\d\./g, (end) => prefix + end),
  is_link: chosen.includes("<->"),
});

export function showProcesses({ nodes, links, shown }) {
  prefix = shown > 1 ? `t${shown}.` : "";
  for (const link of links) {
    const name = link.ends.join("<->");
    const part = parts.get(name) ?? add(name, linkElement(link.ends, name), byId("links"));
    part.element.dataset.state = link.state;
    part.says = `${link.medium}, ${link.state}`;
  }
  for (const { name, state, detail, rejected_frames } of nodes) {
    const part = parts.get(name) ?? add(name, nodeElement(name), byId("diagram"));
    part.element.dataset.state = state;
    setText(part.element.lastChild, state);
    const rejected = rejected_frames ? `frames rejected: ${rejected_frames}` : "";
    const news = detail.toLowerCase() === "running" ? "" : detail;
    part.says = [state, news, rejected].filter(Boolean).join(" · ");
  }
  showChoice();
}

function add(name, element, parent) {
  element.dataset.name = name;
  element.addEventListener("click", () => {
    chosen = name;
    showChoice();
  });
  parent.append(element);
  return parts.set(name, { element }).get(name);
}

function showChoice() {
  for (const [name, { element }] of parts) element.setAttribute("aria-pressed", name === chosen);
  setText(byId("chosen-name"), choice().name);
  setText(byId("chosen-state"), parts.get(chosen).says);
  for (const button of document.querySelectorAll("[data-verb]")) {
    button.disabled = choice().is_link && button.dataset.verb !== "cut";
  }
}

function nodeElement(name) {
  const button = html("button", { type: "button" }, html("b", {}, name), html("span"));
  const [x, y] = mirrored(PLACES[role(name)], name);
  Object.assign(button.style, { left: `${x}%`, top: `${y}%` });
  return button;
}

function linkElement(ends, name) {
  const [from, to] = ends.map((end) => mirrored(PLACES[role(end)], end));
  const bend = BENDS[ends.map(role).join(" ")];
  const d = bend ? `M${from}Q${mirrored(bend, ends[0])} ${to}` : `M${from}L${to}`;
  const title = svg("title", {}, name);
  return svg("g", { role: "button" }, title, svg("path", { d, class: "reach" }), svg("path", { d }));
}

function role(name) {
  return name.split(".").at(-1);
}

function mirrored([x, y], name) {
  return [name.startsWith("end2.") ? 100 - x : x, y];
}
