// The true speed, within the ATP's maximum speed, against the speed at which the ATP intervenes.

import { byId, setText, svg } from "./dom.js";

const SWEEP_RAD = (4 * Math.PI) / 3;
const RADIUS = 76;

export function showDial({ train, protection, top_speed_kmh }) {
  if (!train) return;
  const step_kmh = top_speed_kmh > 140 ? 40 : 20;
  const steps = Math.floor(top_speed_kmh / step_kmh) + 1;
  const full_kmh = steps * step_kmh;
  const point = (kmh, radius) => {
    const angle = (Math.min(kmh / full_kmh, 1) - 0.5) * SWEEP_RAD;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  };
  const arc = (kind, from_kmh, to_kmh, radius) => {
    const is_long = ((to_kmh - from_kmh) / full_kmh) * SWEEP_RAD > Math.PI;
    const [from, to] = [point(from_kmh, radius), point(to_kmh, radius)];
    return svg("path", { class: kind, d: `M${from}A${radius} ${radius} 0 ${+is_long} 1 ${to}` });
  };
  const figure = (kmh) => {
    const [x, y] = point(kmh, RADIUS - 19);
    return svg("text", { class: "scale", x, y }, kmh);
  };
  const [maximum_kmh, intervention_kmh] = [protection?.speed_max_kmh, protection?.intervention_kmh];
  const braked = train.emergency_brake ? " braked" : "";
  byId("dial").replaceChildren(
    arc("face", 0, full_kmh, RADIUS),
    arc("maximum", 0, Math.min(maximum_kmh ?? 0, full_kmh), RADIUS),
    arc(`true${braked}`, 0, Math.min(train.speed_kmh, full_kmh), RADIUS),
    arc("intervention", Math.min(intervention_kmh ?? 0, full_kmh), full_kmh, RADIUS + 10),
    ...Array.from({ length: steps + 1 }, (_, index) => figure(index * step_kmh)),
    svg("text", { class: "reading", y: 0 }, Math.round(train.speed_kmh)),
    svg("text", { class: "scale", y: 26 }, "km/h"),
  );
  setText(byId("maximum"), maximum_kmh?.toFixed(0) ?? "–");
  setText(byId("intervention"), intervention_kmh?.toFixed(0) ?? "–");
  setText(byId("doing"), train.doing);
  byId("doing").classList.toggle("alarming", train.emergency_brake);
}
