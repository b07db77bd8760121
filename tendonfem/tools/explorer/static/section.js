// The cross-section in the void, whose strands are buttons.
import { byId, svg } from "./dom.js";
import { converted, percent, quantity, unitOf } from "./units.js";

const DUCT_RADIUS = 197;
const LEAST_RADIUS_FOR_FORCE = 21;
const HIGH_STRAIN_USED = 0.75;
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const TOOL_KEYS = { b: "break", c: "corrode", m: "mend" };

export function strandState(frame, number) {
  if (frame.ruptured.includes(number)) return "ruptured";
  return frame.broken.includes(number) ? "cut" : "whole";
}

export class Section {
  // `onUse(number, tool)` gets no tool for a plain click. `onPoint(number)` gets 0 for none.
  constructor(onUse, onPoint) {
    Object.assign(this, { onUse, onPoint, strands: [], pointed: 0, broken: [] });
  }

  draw({ shown, inputs }, frame, colours) {
    this.layOut(shown);
    this.strands.forEach(({ button, face }, i) => {
      const number = i + 1, state = frame ? strandState(frame, number) : "unknown";
      const loss = inputs.losses[number] ?? 0;
      const wires = frame?.brokenWires[i];
      const words = [];
      if (state === "whole") {
        const [force, used] = [frame.strandForces[i], frame.strainUsed[i]];
        const tag = wires ? `−${wires} wire${wires > 1 ? "s" : ""}` : loss && "−" + percent(loss);
        face.replaceChildren(...this.whole(number, force, used, tag, colours[i]));
        words.push(quantity(force, "force"), `${percent(used)} of its rupture strain`);
      } else {
        face.replaceChildren(...this.empty(number, state));
        words.push({ cut: "cut", ruptured: "ruptured by overload", unknown: "not solved" }[state]);
      }
      if (loss) words.push(`${percent(loss)} of its section corroded`);
      if (wires) words.push(`${wires} of its 7 wires broken`);
      button.dataset.state = state;
      button.setAttribute("aria-label", `Strand ${number}: ${words.join(", ")}`);
    });
    this.broken = frame?.broken ?? [];
    this.describe();
  }

  // The buttons outlive each drawing, so that a cascade's replay loses neither focus nor a click.
  layOut({ positions, strandRadius, form }) {
    const duct = form.fields["tendon.duct_diameter"] / 2;
    const layout = JSON.stringify([positions, strandRadius, duct]);
    if (layout === this.layout) return;
    // Strands are drawn as large as they can be without touching, to make room for the numbers.
    const rooms = positions.flatMap(([x, y], i) => [
      duct - Math.hypot(x, y),
      ...positions.slice(i + 1).map(([u, v]) => Math.hypot(x - u, y - v) / 2),
    ]);
    const zoom = DUCT_RADIUS / duct;
    this.radius = zoom * Math.min(0.95 * Math.min(...rooms), 1.5 * strandRadius);
    Object.assign(this, { layout, positions, pointed: 0 });
    this.strands = positions.map(([x, y], i) => this.newStrand(i + 1, zoom * x, -zoom * y));
    const buttons = this.strands.map(({ button }) => button);
    byId("section").replaceChildren(svg("circle", { class: "duct", r: DUCT_RADIUS }), ...buttons);
  }

  newStrand(number, x, y) {
    const face = svg("g", { class: "face" });
    const button = svg(
      "g",
      { class: "strand", role: "button", "data-strand": number, tabindex: number === 1 ? 0 : -1, transform: `translate(${x} ${y})` },
      face,
      svg("circle", { class: "target", r: this.radius + 2 }),
    );
    button.onclick = () => this.onUse(number);
    button.onkeydown = (event) => this.press(number, event);
    button.onpointerenter = () => this.point(number);
    button.onpointerleave = () => this.point(0);
    button.addEventListener("blur", () => this.point(0));
    button.addEventListener("focus", () => {
      for (const other of this.strands) other.button.tabIndex = other.button === button ? 0 : -1;
      this.point(number);
    });
    return { button, face };
  }

  press(number, event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const tool = TOOL_KEYS[event.key.toLowerCase()];
    if (event.key in DIRECTIONS) this.neighbour(number, DIRECTIONS[event.key])?.button.focus();
    else if (!tool && event.key !== "Enter" && event.key !== " ") return;
    else if (!event.repeat) this.onUse(number, tool);
    event.preventDefault();
  }

  // The nearest strand ahead, with those off to the side counting as farther.
  neighbour(number, [right, up]) {
    const [x0, y0] = this.positions[number - 1];
    const costs = this.positions.map(([x, y]) => {
      const ahead = (x - x0) * right + (y - y0) * up, distance = Math.hypot(x - x0, y - y0);
      return ahead > 0.2 * distance ? distance * (2 - ahead / distance) : Infinity;
    });
    const least = Math.min(...costs);
    return least < Infinity ? this.strands[costs.indexOf(least)] : undefined;
  }

  point(number) {
    this.pointed = number;
    this.describe();
    this.onPoint(number);
  }

  describe() {
    const forces = this.radius < LEAST_RADIUS_FOR_FORCE ? "" : ` and its force in ${unitOf("force")}`;
    byId("readout").textContent =
      this.strands[this.pointed - 1]?.button.getAttribute("aria-label") ??
      `Each strand shows its number${forces}. Its ring closes as it nears rupture, and a tag marks lost steel.`;
  }

  label(text, size, y, fill, weight) {
    const attributes = { y: y * this.radius, "font-size": size * this.radius, "font-weight": weight, fill };
    return svg("text", attributes, text);
  }

  whole(number, force, used, tag, { colour, isDark }) {
    const r = this.radius, ink = isDark ? "#fff" : "#000", size = converted(force, "force");
    const parts = [
      svg("circle", { class: "track", r }),
      svg("circle", { r: 0.84 * r, fill: colour }),
      svg("circle", {
        class: used < HIGH_STRAIN_USED ? "gauge" : "gauge high",
        r: 0.93 * r, "stroke-width": 0.14 * r, pathLength: 1, transform: "rotate(-90)",
        "stroke-dasharray": `${Math.min(used, 1)} 1`,
      }),
    ];
    if (r < LEAST_RADIUS_FOR_FORCE) {
      if (tag) parts.push(svg("circle", { class: "rust", cy: 0.75 * r, r: 0.32 * r }));
      return [...parts, this.label(number, 0.85, 0, ink, 650)];
    }
    parts.push(this.label(number, 0.38, -0.46, ink, 400));
    parts.push(this.label(size.toFixed(size < 99.95 ? 1 : 0), 0.52, 0.06, ink, 700));
    if (!tag) return parts;
    const width = (tag.length > 5 ? 1.7 : 1.36) * r;
    const box = { class: "rust", x: -width / 2, y: 0.42 * r, width, height: 0.52 * r, rx: 0.2 * r };
    return [...parts, svg("rect", box), this.label(tag, tag.length > 5 ? 0.31 : 0.37, 0.69, "#fff", 600)];
  }

  // The mark of a broken strand is that of the reports: four arms that leave room for its number.
  empty(number, state) {
    const r = this.radius, [near, far] = [0.37 * r, 0.7 * r];
    const parts = [svg("circle", { class: `hole ${state}`, r }), this.label(number, r < LEAST_RADIUS_FOR_FORCE ? 0.75 : 0.5, 0, state === "ruptured" ? "#fff" : "#000", 600)];
    if (state === "unknown") return parts;
    const arms = [[1, 1], [1, -1], [-1, 1], [-1, -1]].map(([x, y]) => `M${near * x} ${near * y}L${far * x} ${far * y}`);
    parts.push(svg("path", { class: `cross ${state}`, d: arms.join(""), "stroke-width": 0.22 * r }));
    if (!this.broken.includes(number)) parts.push(svg("circle", { class: "ripple", r }));
    return parts;
  }
}
