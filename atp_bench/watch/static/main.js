// Follows the run's views, and has each part of the page show the latest.

import { showControls } from "./controls.js";
import { showDial } from "./dial.js";
import { showHeader, showLoss } from "./header.js";
import { showLine } from "./line.js";
import { showLog } from "./log.js";
import { showOutputs } from "./outputs.js";
import { showProcesses } from "./processes.js";
import { showTrains } from "./trains.js";

const PARTS = [
  showHeader, showTrains, showLine, showDial, showProcesses, showControls, showOutputs, showLog,
];
const main = document.querySelector("main");
const views = new EventSource("views");
let latest = null;

views.onmessage = (message) => {
  latest = JSON.parse(message.data);
  if (latest.result) end();
  main.classList.remove("starting");
  for (const show of PARTS) show(latest);
};

views.onerror = () => {
  end();
  showLoss();
};

addEventListener("resize", () => latest && showLine(latest));

// The server ends with its run, so there is nothing to call again.
function end() {
  views.close();
  for (const fieldset of document.querySelectorAll("fieldset")) fieldset.disabled = true;
}
