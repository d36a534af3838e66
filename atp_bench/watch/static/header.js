// The scenario, its figures so far, and at the end its verdict.

import { byId, html, say, setText } from "./dom.js";

const MOST_REASONS = 4;

export function showHeader(view) {
  setText(byId("scenario"), view.scenario);
  setText(byId("description"), view.description);
  setText(byId("time"), `${view.time_s.toFixed(1)} s`);
  setText(byId("violations"), view.violations);
  setText(byId("emergency-brakes"), view.emergency_brakes);
  setText(byId("stops"), view.stops_served);
  byId("violations").classList.toggle("alarming", view.violations > 0);
  showBadge(view.result?.verdict ?? "live");
  if (view.result) showResult(view.result);
}

export function showLoss() {
  showBadge("lost");
  say(byId("ending"), "The bench no longer answers, and gave no verdict. Its terminal says why.");
}

function showBadge(word) {
  byId("header").className = `verdict ${word}`;
  setText(byId("badge"), word);
  document.title = `${word.toUpperCase()}: ${byId("scenario").textContent}`;
}

function showResult({ reasons, folder }) {
  byId("reasons").append(...reasons.slice(0, MOST_REASONS).map((text) => html("li", {}, text)));
  byId("reasons").hidden = !reasons.length;
  byId("ending").append("The run is over. See ", html("code", {}, `${folder}/report.html`));
  byId("ending").hidden = false;
}
