// The server speaks SI. Each kind of quantity has a unit, that unit's size in SI, and its decimals.
const POUND_FORCE = 4.4482216152605, INCH = 0.0254;
const COMMON = { share: ["%", 0.01, 1], angle: ["deg", Math.PI / 180, 1] };
const SYSTEMS = {
  SI: {
    ...COMMON,
    length: ["m", 1, 2],
    size: ["mm", 1e-3, 2],
    force: ["kN", 1e3, 1],
    stress: ["MPa", 1e6, 0],
    bond: ["MPa", 1e6, 1],
  },
  US: {
    ...COMMON,
    length: ["ft", 12 * INCH, 2],
    size: ["in", INCH, 3],
    force: ["kip", 1e3 * POUND_FORCE, 1],
    stress: ["ksi", (1e3 * POUND_FORCE) / INCH ** 2, 0],
    bond: ["psi", POUND_FORCE / INCH ** 2, 0],
  },
};
let system = SYSTEMS.SI;

export function useUnits(name) {
  system = SYSTEMS[name];
}

export const unitOf = (kind) => system[kind][0];
export const converted = (value, kind) => value / system[kind][1];
export const digits = (value, kind) => converted(value, kind).toFixed(system[kind][2]);
export const quantity = (value, kind) => `${digits(value, kind)} ${unitOf(kind)}`;
export const percent = (share, decimals = 0) => `${(100 * share).toFixed(decimals)}%`;

const KIND_OF = { m: "length", mm: "size", kN: "force", MPa: "stress" };
const QUOTED_OR_QUANTITY = /(?<!\w)'[^']*'|"[^"]*"|(?:(\d[\d.]*) (to|and) )?(\d[\d.]*(?:e[+-]\d+)?) (mm|m|kN|MPa)(?![\w²^/])/g;

// A message of the server, with its quantities in the units on show. What it quotes is left alone.
export function inUnits(text) {
  if (system === SYSTEMS.SI) return text;
  return text.replace(QUOTED_OR_QUANTITY, (whole, first, joint, last, unit) => {
    if (!unit) return whole;
    const kind = KIND_OF[unit];
    const shown = (number) => Number(converted(number * SYSTEMS.SI[kind][1], kind).toPrecision(4));
    return `${first ? `${shown(first)} ${joint} ` : ""}${shown(last)} ${unitOf(kind)}`;
  });
}

export function roundTicks(low, high, most) {
  const least = (high - low) / most, decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * [1, 2, 5, 10].find((size) => size * decade >= least * (1 - 1e-9));
  const ticks = [];
  for (let i = Math.ceil(low / step - 1e-9); i * step <= high + 1e-9 * step; i++) {
    ticks.push(Number((i * step).toPrecision(10)));
  }
  return ticks;
}
