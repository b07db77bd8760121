// The tendon from the side: its anchorages, its void and its deviators.
import { byId, sizeOf, svg } from "./dom.js";
import { converted, unitOf } from "./units.js";

const SIDE = 10, LINE_OF_TEXT = 15, WIDTH_OF_A_LETTER = 6, LEAST_VOID_WIDTH = 4;

const length = (metres) => `${Number(converted(metres, "length").toPrecision(3))} ${unitOf("length")}`;

// The corners, as [distance, depth]. Each deviator turns the tendon upwards by its angle.
function corners(total, deviators) {
  const depthAt = (z) => deviators.reduce((sum, { at, angle }) => sum + ((angle ?? 0) * Math.min(z * (total - at), at * (total - z))) / total, 0);
  return [0, ...deviators.map(({ at }) => at), total].map((z) => [z, depthAt(z)]);
}

export function drawElevation({ form: { fields, deviators: listed } }) {
  const { width, height } = sizeOf("elevation"), total = fields["tendon.length"];
  const deviators = listed.map((each, i) => ({ ...each, number: i + 1 })).sort((a, b) => a.at - b.at);
  const line = corners(total, deviators), deepest = Math.max(...line.map(([, depth]) => depth));
  const top = LINE_OF_TEXT + 5, bottom = height - LINE_OF_TEXT - 8;
  const x = (z) => SIDE + ((width - 2 * SIDE) * z) / total;
  const y = (z) => {
    const after = Math.max(1, line.findIndex(([at]) => at >= Math.min(z, total))), [[z0, d0], [z1, d1]] = line.slice(after - 1);
    return deepest ? top + ((bottom - top) * (d0 + ((d1 - d0) * (z - z0)) / (z1 - z0))) / deepest : (top + bottom) / 2;
  };
  const label = (text, z, baseline, look = "") => {
    const half = (text.length * WIDTH_OF_A_LETTER) / 2;
    return svg("text", { x: Math.min(Math.max(x(z), half), width - half), y: baseline, class: look }, text);
  };
  const parts = [svg("polyline", { class: "tendon", points: line.map(([z]) => `${x(z)},${y(z)}`).join(" ") })];
  for (const z of [0, total]) parts.push(svg("rect", { class: "support", x: x(z) - 3, y: y(z) - 8, width: 6, height: 16 }));
  deviators.forEach(({ at, number }, i) => {
    const room = Math.min(x(at) - x(line[i][0]), x(line[i + 2][0]) - x(at));
    const fitting = [`Deviator ${number}, ${length(at)}`, `D${number}`].find((text) => text.length * WIDTH_OF_A_LETTER <= room);
    parts.push(svg("path", { class: "support", d: `M${x(at)},${y(at) + 2}l5,8h-10z` }, svg("title", {}, `Deviator ${number}, ${length(at)}`)));
    if (fitting) parts.push(label(fitting, at, height - 2));
  });
  if (fields["void.start"] !== null) {
    const start = fields["void.start"], size = fields["void.length"], middle = start + size / 2;
    const half = Math.max(size, (LEAST_VOID_WIDTH * total) / width) / 2, [from, to] = [Math.max(0, middle - half), Math.min(total, middle + half)];
    parts.push(svg("line", { class: "void", x1: x(from), y1: y(from), x2: x(to), y2: y(to) }));
    parts.push(label(`Void of ${length(size)}, from ${length(start)}`, middle, y(middle) - 10, "void-label"));
  }
  byId("elevation").replaceChildren(...parts);
  byId("elevation-note").textContent = length(total) + (deepest ? ", heights stretched" : "");
}
