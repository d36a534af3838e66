// A button for each train. The panels show the one that is pressed.

import { post } from "./controls.js";
import { byId, html, setText } from "./dom.js";

export function showTrains({ trains, shown }) {
  byId("trains").hidden = trains.length < 2;
  for (const note of document.querySelectorAll("h2 small")) {
    setText(note, trains.length < 2 ? "" : `of t${shown}`);
  }
  for (const train of trains) {
    const button = byId("trains").children[train.number - 1] ?? add(`t${train.number}`);
    button.disabled = "absence" in train;
    button.setAttribute("aria-pressed", train.number === shown);
    button.classList.toggle("alarming", train.emergency_brake === true);
    button.title = train.doing ?? "";
    setText(button.lastChild, train.absence ?? `${Math.round(train.speed_kmh)} km/h`);
  }
}

function add(name) {
  const button = html("button", { type: "button", "data-train": name }, html("b", {}, name), html("span"));
  button.onclick = () => post("train", name);
  return byId("trains").appendChild(button);
}
