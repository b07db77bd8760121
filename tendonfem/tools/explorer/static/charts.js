// The small charts, as SVG at the size of their boxes.
import { byId, sizeOf, svg } from "./dom.js";
import { converted, roundTicks, unitOf } from "./units.js";

const MARGIN = { left: 31, right: 8, top: 8, bottom: 28 };

class Plot {
  constructor(id, [left, right], top, title) {
    this.element = byId(id);
    const { width, height } = sizeOf(id);
    this.width = width - MARGIN.left - MARGIN.right;
    this.floor = height - MARGIN.bottom;
    this.x = (value) => MARGIN.left + (this.width * (value - left)) / (right - left);
    this.y = (value) => this.floor - ((this.floor - MARGIN.top) * value) / top;
    this.ends = { x1: this.x(left), x2: this.x(right) };
    this.element.replaceChildren();
    for (const tick of roundTicks(0, top, Math.max(3, this.floor / 26))) {
      this.add("line", { class: "grid", ...this.ends, y1: this.y(tick), y2: this.y(tick) });
      this.text(tick, MARGIN.left - 7, this.y(tick) + 4, "end");
    }
    this.text(title, MARGIN.left + this.width / 2, height - 3);
  }

  add(tag, attributes, ...children) {
    return this.element.appendChild(svg(tag, attributes, ...children));
  }

  text(text, x, y, anchor = "middle", look = "") {
    this.add("text", { x, y, "text-anchor": anchor, class: look }, text);
  }

  tick(value) {
    this.text(value, this.x(value), this.floor + 13);
  }

  limit(value, name, side = "end", lift = 3) {
    this.add("line", { class: "limit", ...this.ends, y1: this.y(value), y2: this.y(value) });
    this.text(name, side === "end" ? this.ends.x2 : this.ends.x1 + 3, this.y(value) - lift, side, "halo");
  }

  points(pairs) {
    return pairs.map(([x, y]) => `${this.x(x).toFixed(1)},${this.y(y).toFixed(1)}`).join(" ");
  }
}

const force = (newtons) => converted(newtons, "force");

// The scale holds still while strands load up, so that a change is seen as one.
function largestForce(shown, frame) {
  return force(Math.max(1.17 * shown.strandStrength, ...frame.strandForces));
}

function drawStrands(shown, frame) {
  const count = frame.strandForces.length, intact = force(shown.intactForce / count);
  const plot = new Plot("strand-chart", [0.4, count + 0.6], largestForce(shown, frame), "Strand (orange is force gained)");
  const width = Math.min(26, (0.78 * plot.width) / count), every = Math.ceil((20 * count) / plot.width);
  frame.strandForces.map(force).forEach((value, i) => {
    const column = (low, high, look) =>
      plot.add("rect", {
        class: `column ${look}`, "data-of": i + 1,
        x: plot.x(i + 1) - width / 2, width, y: plot.y(high), height: Math.max(0, plot.y(low) - plot.y(high)),
      });
    if (frame.broken.includes(i + 1)) plot.text("×", plot.x(i + 1), plot.floor - 2, "middle", "broken");
    else column(0, Math.min(value, intact), "");
    if (value > 1.001 * intact) column(intact, value, "gained");
    if (i % every === 0) plot.tick(i + 1);
  });
  plot.limit(force(shown.strandStrength), "strength of a sound strand");
}

function drawAlong(shown, frame) {
  const length = (metres) => converted(metres, "length"), isWhole = byId("reach").value === "whole";
  const [start, end] = (isWhole ? [0, shown.form.fields["tendon.length"]] : shown.nearVoid).map(length);
  const title = `${unitOf("length")} from the anchorage (dashed is broken)`;
  const top = largestForce(shown, frame), plot = new Plot("along-chart", [start, end], top, title);
  if (shown.bareSpan) {
    const [left, right] = shown.bareSpan.map((z) => plot.x(length(z)));
    plot.add("rect", { class: "void", x: left, width: right - left, y: plot.y(top), height: plot.floor - plot.y(top) });
    plot.text("bare", (left + right) / 2, plot.y(top) + 1);
  }
  for (const x of shown.form.deviators.map(({ at }) => length(at)).filter((x) => x >= start && x <= end)) {
    plot.add("line", { class: "limit", x1: plot.x(x), x2: plot.x(x), y1: plot.y(top), y2: plot.floor });
  }
  roundTicks(start, end, plot.width / 45).forEach((tick) => plot.tick(tick));
  // An inner svg element clips the lines to the length on show.
  const box = { x: plot.x(start), width: plot.width, height: plot.floor + 2 };
  const clipped = plot.add("svg", { ...box, viewBox: `${box.x} 0 ${box.width} ${box.height}` });
  const lines = frame.along.map((forces, i) => {
    const look = frame.broken.includes(i + 1) ? "line broken" : "line";
    const points = plot.points(shown.places.map((place, k) => [length(place), force(forces[shown.layers[k]])]));
    return svg("polyline", { class: look, "data-of": i + 1, points });
  });
  clipped.append(...lines, ...frame.broken.map((number) => lines[number - 1]), svg("polyline", { id: "pointed-line" }));
}

function drawHistory(shown, frame) {
  const count = shown.positions.length, plot = new Plot("history-chart", [0, count], 100, "Strands cut (hollow is not stable)");
  const place = ({ broken, ruptured, forceLeft }) => [broken.length - ruptured.length, 100 * forceLeft];
  roundTicks(0, count, Math.min(count, plot.width / 24)).forEach((tick) => plot.tick(tick));
  plot.limit(100 * shown.lostBelow, "lost below this", "start", -12);
  plot.add("polyline", { class: "line", points: plot.points(shown.frames.map(place)) });
  const dot = (of, look, r) => plot.add("circle", { class: look, r, cx: plot.x(place(of)[0]), cy: plot.y(place(of)[1]) });
  for (const each of shown.frames) dot(each, ["cascade", "failed"].includes(each.status) ? "dot unstable" : "dot", 2.5);
  dot(frame, "now", 6);
}

const CHARTS = { "strand-chart": drawStrands, "along-chart": drawAlong, "history-chart": drawHistory };

export const CHART_IDS = Object.keys(CHARTS);

export function pointAt(number) {
  for (const column of byId("strand-chart").querySelectorAll("[data-of]")) {
    column.classList.toggle("pointed", Number(column.dataset.of) === number);
  }
  const line = byId("along-chart").querySelector(`[data-of="${number}"]`);
  byId("pointed-line")?.setAttribute("points", line?.getAttribute("points") ?? "");
}

export function drawCharts(shown, frame) {
  for (const [id, draw] of Object.entries(CHARTS)) {
    if (frame) draw(shown, frame);
    else byId(id).replaceChildren();
  }
}
