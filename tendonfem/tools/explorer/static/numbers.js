// The verdict, the figures beside it, and the tables.
import { byId, html, table } from "./dom.js";
import { strandState } from "./section.js";
import { digits, inUnits, percent, quantity, unitOf } from "./units.js";

const NONE = "–";
const ORDERS_SHOWN = 4;
const strands = (count) => `${count} strand${count === 1 ? "" : "s"}`;
const sentence = (text) => text[0].toUpperCase() + text.slice(1);

const VERDICTS = {
  holds: (shown, frame) => ["The tendon holds", lossSoFar(shown, frame) + gain(shown, frame)],
  marginal: (shown, frame) => ["▽ It holds, with little margin", lossSoFar(shown, frame) + gain(shown, frame)],
  doubtful: (shown) => [
    "▼ Take the tendon as lost",
    `It holds in this model, but on the margin's cautious assumptions it sheds over ${percent(1 - shown.lostBelow)} of its force.`,
  ],
  lost: (shown, frame) => [
    "▼ Too much force is lost",
    `The tendon still stands, but ${percent(1 - frame.forceLeft, 1)} of its force is gone. It counts as lost past ${percent(1 - shown.lostBelow)}.`,
  ],
  overstrained: () => [
    "▲ Past the rupture strain",
    "The tendon stands only because this case switches rupture off, with analysis.rupture = \"none\".",
  ],
  cascade: (shown, frame, next) => [
    "▲ Not stable",
    `${sentence(frame.event)}, and the load ruptures ${strands(next.broken.length - frame.broken.length)} next. This state lasts only an instant.`,
  ],
  failed: (shown, frame) => [
    "✕ The tendon has failed",
    frame.ruptured.length
      ? `${strands(frame.ruptured.length)} ruptured under the load, with ${frame.broken.length - frame.ruptured.length || "none"} cut. Step back to watch it.`
      : "Its last strand has been cut.",
  ],
  unsolved: (shown, frame) => [
    "? No verdict: the solver did not converge",
    "This is not a tendon failure. " + (frame ? "The grey pictures show the last state that was solved. " : "") + "Undo, or change the case.",
  ],
};

function lossSoFar(shown, { broken, brokenWires, forceLeft }) {
  const force = `${percent(Math.max(0, 1 - forceLeft), 1)} of its force. `;
  const wires = brokenWires.reduce((sum, count) => sum + count), more = broken.length ? "more " : "";
  const lost = [
    broken.length && `${percent(broken.length / shown.positions.length)} of its strands`,
    wires && `${wires} ${more}wire${wires > 1 ? "s" : ""}`,
  ].filter(Boolean);
  if (lost.length) return `It has lost ${lost.join(", ")} and ${force}`;
  if (shown.isCorroded) return `No strand is broken, and corrosion has taken ${force}`;
  return "No strand is broken. Click one in the cross-section, and watch its load move to the others.";
}

function gain(shown, frame) {
  const rise = (Math.max(...frame.strandForces) * shown.positions.length) / shown.intactForce - 1;
  return rise > 0.005 ? `Strands carry up to ${percent(rise)} more.` : "";
}

function marginFigure(margin, status) {
  if (status === "failed" || status === "lost") return ["none", "the tendon is lost"];
  if (status === "overstrained") return ["none", "past the rupture strain"];
  if (status === "cascade") return [NONE, "only for stable states"];
  if (margin === undefined) return [NONE, "needs a void"];
  if (margin === null) return [NONE, "did not converge"];
  return margin ? [quantity(margin, "size"), "of further pit depth"] : ["none", "on the cautious basis"];
}

// A tendon that holds in the model on show is also judged by its margin.
function statusOf(shown, frame) {
  const margin = shown.margins[frame.stage], isDamaged = shown.isCorroded || frame.broken.length > 0;
  if (frame.status !== "holds" || typeof margin !== "number") return frame.status;
  if (margin === 0) return "doubtful";
  return isDamaged && margin < shown.smallMargin ? "marginal" : "holds";
}

function figures(shown, frame, status) {
  const most = Math.max(...frame.strainUsed), isStanding = status !== "failed";
  const cut = frame.broken.length - frame.ruptured.length;
  return {
    force: [quantity(frame.force, "force"), `${percent(frame.forceLeft, 1)} of intact`],
    broken: [`${frame.broken.length} of ${shown.positions.length}`, `${cut} cut, ${frame.ruptured.length} ruptured`],
    used: isStanding ? [percent(most), `most, in strand ${frame.strainUsed.indexOf(most) + 1}`] : [NONE, ""],
    margin: marginFigure(shown.margins[frame.stage], status),
  };
}

function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text; // or a screen reader repeats it
}

// The last frame of a run that did not converge stands for the state that has no answer.
export function showVerdict(shown, index) {
  const frame = shown.frames[index], isLast = index >= shown.frames.length - 1;
  const status = shown.error && isLast ? "unsolved" : statusOf(shown, frame);
  const [headline, explanation] = VERDICTS[status](shown, frame, shown.frames[index + 1]);
  const values = status === "unsolved" ? {} : figures(shown, frame, status);
  document.body.dataset.status = status;
  setText("status", isLast || status === "cascade" ? headline : `${headline}, at this earlier step`);
  setText("explanation", explanation);
  for (const id of ["force", "broken", "used", "margin"]) {
    const [value, note] = values[id] ?? [NONE, ""];
    setText(id, value);
    setText(id + "-note", note);
  }
}

function frequencyTable(shown, frame) {
  const now = frame.frequencies.slice(0, ORDERS_SHOWN), first = shown.frames[0].frequencies;
  if (!now.length) {
    const reasons = { failed: "A failed tendon has none.", cascade: "Found only for stable states." };
    return html("p", {}, reasons[frame.status] ?? "This case asks for none (analysis.modes).");
  }
  const rows = [["Now", ...now.map((hertz) => hertz.toFixed(2))]];
  if (first.length) {
    const change = (hertz, i) => percent(hertz / first[i] - 1, 1).replace(/^-0\.0%/, "0.0%").replace("-", "−");
    rows.push(["Uncut", ...now.map((_, i) => first[i].toFixed(2))], ["Change", ...now.map(change)]);
  }
  return table(["Order", ...now.map((_, i) => i + 1)], rows);
}

function strandTable(frame, inputs) {
  const rows = frame.strandForces.map((force, i) => {
    const state = strandState(frame, i + 1), loss = inputs.losses[i + 1];
    const used = state === "whole" ? percent(frame.strainUsed[i], 1) : NONE;
    const words = state === "whole" && frame.brokenWires[i] ? "partly broken" : state;
    return [i + 1, words, loss ? percent(loss, 1) : NONE, frame.brokenWires[i] || NONE, digits(force, "force"), used];
  });
  return table(["Strand", "State", "Section corroded", "Wires broken", `Force, ${unitOf("force")}`, "Rupture strain used"], rows);
}

function freeLengthTable(frame) {
  const rows = frame.freeLengths.map(([start, end, force, frequencies]) => [
    `${digits(start, "length")} to ${quantity(end, "length")}`, digits(force, "force"),
    frequencies.map((hertz) => hertz.toFixed(2)).join(", ") || NONE,
  ]);
  return table(["Between", `Force, ${unitOf("force")}`, "Bending frequencies, Hz"], rows);
}

export function showTables({ shown, inputs }, frame) {
  const items = (lines) => lines.map((line) => html("li", {}, inUnits(line)));
  const warnings = [shown.error, ...shown.warnings].filter(Boolean);
  const isSolved = document.body.dataset.status !== "unsolved";
  const orNone = (make) => (isSolved ? make() : html("p", {}, "None, since this state was not solved."));
  byId("frequencies").replaceChildren(orNone(() => frequencyTable(shown, frame)));
  byId("strand-table").replaceChildren(orNone(() => strandTable(frame, inputs)));
  byId("free-lengths").hidden = !isSolved || !frame.freeLengths.length;
  byId("free-length-table").replaceChildren(orNone(() => freeLengthTable(frame)));
  byId("assumptions").replaceChildren(...items(shown.assumptions));
  byId("margin-basis").hidden = !shown.marginAssumptions?.length;
  byId("margin-basis").querySelector("ul").replaceChildren(...items(shown.marginAssumptions ?? []));
  byId("warnings").hidden = !warnings.length;
  byId("warnings").querySelector("ul").replaceChildren(...items(warnings));
  byId("warning-count").hidden = !warnings.length;
  byId("warning-count").textContent = `${warnings.length} warning${warnings.length > 1 ? "s" : ""}`;
}
