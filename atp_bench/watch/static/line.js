// The stretch of line around the chosen train, above a strip of the whole line.

import { byId, setText, svg } from "./dom.js";

const Y = { limitTop: 14, limitZero: 56, train: 70, rail: 92, name: 114, whole: 132 };
const TRAIN_PX = 16;
const LEAST_SPAN_M = 600;
const MOST_SPAN_M = 1500;
const METRES_PER_PX = 1.6;
const SHARE_BEHIND = 0.28;

export function showLine({ train, trains, shown, line, protection, top_speed_kmh }) {
  if (!train) return;
  const width = byId("track").clientWidth;
  const span_m = clamp(width * METRES_PER_PX, LEAST_SPAN_M, MOST_SPAN_M);
  const from_m = train.front_m - span_m * (train.heading > 0 ? SHARE_BEHIND : 1 - SHARE_BEHIND);
  const x = (at_m) => ((at_m - from_m) / span_m) * width;
  const top_kmh = Math.max(top_speed_kmh, ...line.limits.map(([, , kmh]) => kmh));
  const y = (kmh) => Y.limitZero - (kmh / top_kmh) * (Y.limitZero - Y.limitTop);
  byId("track").replaceChildren(
    ...line.stations.flatMap(([name, ends_m]) => station(name, ends_m.map(x), width)),
    profile(line.limits, x, y),
    ...line.limits.flatMap((limit) => limitLabel("limit", limit, x, y, width)),
    ...line.restrictions.flatMap((limit) => restriction(limit, x, y, width)),
    bar("rail", line.extent_m.map(x), Y.rail - 1, 2),
    ...authority(train, protection, x),
    ...line.beacons_m.map((at_m) => beacon(x(at_m))),
    ...line.signals.flatMap(({ at_m, clear }) => signal(x(at_m), clear)),
    ...line.other_trains.flatMap((each) => other(each, x)),
    ...envelope(train, protection, x),
    body(train, x),
    ...wholeLine(line, trains, shown, [from_m, from_m + span_m], width),
  );
  setText(byId("whereabouts"), whereabouts(train, protection));
}

function whereabouts(train, protection) {
  const front = `Front at ${Math.round(train.front_m)} m`;
  if (!protection) return `${front} · no core in charge`;
  if (!protection.front_m) return `${front} · not localized`;
  const [low_m, high_m] = protection.front_m;
  const ahead_m = Math.round((protection.authority_m - train.front_m) * train.heading);
  const reach = protection.authority_m === null ? "no authority" : `authority ${ahead_m} m ahead`;
  return `${front}, known within ${(high_m - low_m).toFixed(1)} m · ${reach}`;
}

function station(name, [left, right], width) {
  if (right < 0 || left > width) return [];
  return [
    bar("station", [left, right], 0, Y.name - 14),
    svg("text", { class: "name", x: (left + right) / 2, y: Y.name }, name),
  ];
}

function profile(limits, x, y) {
  const points = limits.flatMap(([low_m, high_m, kmh]) => [x(low_m), y(kmh), x(high_m), y(kmh)]);
  return svg("polyline", { class: "limit", points: points.join(" ") });
}

// At the left of what is in sight of the limit, if there is room for it.
function limitLabel(kind, [low_m, high_m, kmh], x, y, width) {
  const left = Math.max(x(low_m), 0);
  if (Math.min(x(high_m), width) - left < 22) return [];
  return [svg("text", { class: kind, x: left + 4, y: y(kmh) - 4 }, Math.round(kmh))];
}

function restriction(limit, x, y, width) {
  const [low_m, high_m, kmh] = limit;
  return [
    svg("path", { class: "restriction", d: `M${x(low_m)} ${y(kmh)}H${x(high_m)}` }),
    ...limitLabel("restriction", limit, x, y, width),
  ];
}

function authority(train, protection, x) {
  if (typeof protection?.authority_m !== "number") return [];
  const end = x(protection.authority_m);
  return [
    bar("authority", [x(train.front_m), end], Y.rail - 2.5, 5),
    bar("authority", [end - 1.5, end + 1.5], Y.train, Y.rail - Y.train + 2.5),
  ];
}

function beacon(at) {
  return svg("path", { class: "beacon", d: `M${at} ${Y.rail + 3}l3 3-3 3-3-3z` });
}

function signal(at, clear) {
  return [
    bar("mast", [at - 0.5, at + 0.5], Y.train - 6, Y.rail - Y.train + 6),
    svg("circle", { class: clear ? "clear" : "stop", cx: at, cy: Y.train - 9, r: 4 }),
  ];
}

// Wherever any part of the train may be.
function envelope(train, protection, x) {
  if (!protection?.front_m) return [];
  const to_rear_m = train.rear_m - train.front_m;
  const bounds_m = protection.front_m.flatMap((at_m) => [at_m, at_m + to_rear_m]);
  return [bar("envelope", bounds_m.map(x), Y.train - 4, TRAIN_PX + 8)];
}

function body(train, x) {
  const [front, rear] = [x(train.front_m), x(train.rear_m)];
  const nose = front - train.heading * Math.min(10, Math.abs(front - rear));
  const [top, floor] = [Y.train, Y.train + TRAIN_PX];
  const d = `M${rear} ${top}H${nose}Q${front} ${top} ${front} ${floor}H${rear}z`;
  return svg("path", { class: train.emergency_brake ? "train braked" : "train", d });
}

function wholeLine({ extent_m: [low_m, high_m], stations }, trains, shown, sight_m, width) {
  const x = (at_m) => 6 + clamp((at_m - low_m) / (high_m - low_m), 0, 1) * (width - 12);
  const dot = (kind, at_m, r) => svg("circle", { class: kind, cx: x(at_m), cy: Y.whole, r });
  return [
    bar("station", sight_m.map(x), Y.whole - 7, 14, 4),
    bar("rail", [x(low_m), x(high_m)], Y.whole - 0.5, 1),
    ...stations.map(([, [one_m, other_m]]) => dot("call", (one_m + other_m) / 2, 3)),
    ...trains.filter((train) => !train.absence).flatMap((train) => {
      const middle_m = (train.front_m + train.rear_m) / 2;
      if (trains.length === 1) return [dot("train", middle_m, 4.5)];
      const kind = train.emergency_brake ? "braked" : train.number === shown ? "train" : "other";
      const at = { cx: x(middle_m), cy: Y.whole - 3 * train.heading };
      return [
        svg("circle", { class: kind, ...at, r: 7 }),
        svg("text", { class: "tag", x: at.cx, y: at.cy }, train.number),
      ];
    }),
  ];
}

// One on another track is drawn paler, and further back.
function other({ name, ends_m, beside }, x) {
  const [left, right] = ends_m.map(x);
  const [top, height] = beside ? [Y.train - 17, 12] : [Y.train, TRAIN_PX];
  return [
    bar(beside ? "other beside" : "other", [left, right], top, height, 4),
    svg("text", { class: "tag", x: (left + right) / 2, y: top + height / 2 }, name.replace(" train", "")),
  ];
}

function bar(kind, xs, y, height, rx = 0) {
  const left = Math.min(...xs);
  return svg("rect", { class: kind, x: left, width: Math.max(...xs) - left, y, height, rx });
}

function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}
