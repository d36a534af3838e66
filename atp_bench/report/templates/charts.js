// Draws each chart from the JSON beside it.
const touch = matchMedia("(pointer: coarse)").matches;
const style = getComputedStyle(document.body);
const common = {
  font: { family: style.fontFamily, size: 11, color: style.getPropertyValue("--muted") },
  margin: { l: 8, r: 8, t: 8, b: 8 },
  showlegend: false,
  hovermode: "closest",
  hoverlabel: { bgcolor: "white", font: { color: style.color, size: 12 } },
  // A finger on a chart must still scroll the page.
  dragmode: touch ? false : "zoom",
};
for (const source of document.querySelectorAll("script[data-chart]")) {
  const { traces, layout } = JSON.parse(source.textContent);
  const options = { responsive: true, displayModeBar: false, showTips: false };
  Plotly.newPlot(source.dataset.chart, traces, { ...common, ...layout }, options);
}
