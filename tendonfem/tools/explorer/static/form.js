// The form. A row keeps its `draft` text until a case with it has been accepted.
import { byId, html } from "./dom.js";
import { converted, inUnits, unitOf } from "./units.js";

const FIELDS = [
  ["title", "Name"],
  ["tendon.length", "Length", "length"],
  ["tendon.strands", "Strands"],
  ["tendon.duct_diameter", "Duct diameter", "size"],
  ["steel.grade", "Grade"],
  ["tendon.stressing", "Stressing", "share", "Share of the strands' ultimate force"],
  ["void.start", "Void start", "length", "From the first anchorage"],
  ["void.length", "Void length", "length", "The length without grout"],
  ["bond", "Bond", null, "With frictional bond a broken strand slides in the grout, and regains its force gradually"],
  ["bond.stress", "Bond stress", "bond", "The friction between strand and grout. It is assumed; a lower one gives a longer re-anchoring length"],
];
const DEVIATOR_FIELDS = [
  ["at", "Position", "length", "From the first anchorage"],
  ["angle", "Angle", "angle", "The change of direction"],
  ["friction", "Friction", null, "A coefficient; 0 slides freely, and “fixed” never slides"],
];
// Faults in keys that the form lacks, shown beside the field that brings them on.
const BLAMED = { void: "void.start", steel: "steel.grade", "tendon.pitch": "steel.grade", "tendon.positions": "tendon.duct_diameter" };
const BARE_NUMBER = /^[+-]?[\d.,]+(e[+-]?\d+)?$/i;
let rowsMade = 0;

class Row {
  constructor([key, label, kind, hint], input, onChange) {
    const id = `row-${rowsMade++}`;
    Object.assign(this, { key, kind, input, draft: null, value: null });
    this.problem = html("p", { class: "problem", id: id + "-problem", role: "alert" });
    Object.assign(input, { id, name: key, title: hint ?? "" });
    input.setAttribute("aria-describedby", this.problem.id);
    input.onchange = () => {
      this.draft = this.typed();
      onChange();
    };
    input.oninput = () => (this.isBeingTyped = true);
    input.onblur = () => (this.isBeingTyped = false);
    const look = ["title", "steel.grade"].includes(key) ? "field wide" : "field";
    this.element = html("div", { class: look }, html("label", { for: id }, label), input, this.problem);
  }

  // A bare number takes the unit on show; a share may also be given as 0.7.
  typed() {
    this.isBeingTyped = false;
    const text = this.input.value.trim();
    if (!this.kind || !BARE_NUMBER.test(text)) return text;
    const isRatio = this.kind === "share" && Number(text.replace(",", ".")) < 1;
    return isRatio ? text : `${text} ${unitOf(this.kind)}`;
  }

  written(figures) {
    if (this.value === null || !this.kind) return String(this.value ?? "");
    return `${Number(converted(this.value, this.kind).toPrecision(figures))} ${unitOf(this.kind)}`;
  }

  refresh() {
    if (!this.isBeingTyped) this.input.value = this.draft ?? this.written(5);
  }

  blame(message) {
    this.problem.textContent = message;
    this.input.setAttribute("aria-invalid", message !== "");
  }
}

const textBox = () => html("input", { type: "text", maxlength: 200, spellcheck: false });

export class Form {
  constructor({ grades, hasOwnSteel }, onChange) {
    const options = grades.map((name) => html("option", {}, name));
    if (hasOwnSteel) options.unshift(html("option", { value: "" }, "as in the case"));
    const choices = { "steel.grade": options, bond: ["perfect", "frictional"].map((name) => html("option", {}, name)) };
    const inputFor = (key) => (key in choices ? html("select", {}, choices[key]) : textBox());
    this.onChange = onChange;
    this.rows = FIELDS.map((field) => new Row(field, inputFor(field[0]), onChange));
    this.deviators = [];
    this.problems = [];
    byId("fields").append(...this.rows.map((row) => row.element));
    byId("form").onsubmit = (event) => event.preventDefault();
    byId("add-deviator").onclick = () => this.addDeviator();
  }

  get allRows() {
    return [...this.rows, ...this.deviators.flatMap(({ rows }) => rows)];
  }

  get hasDraft() {
    return this.listIsDraft || this.allRows.some((row) => row.draft !== null);
  }

  // `inputs` with the drafts, and a function to call once that has been accepted.
  applyTo(inputs) {
    const edited = { ...inputs, fields: { ...inputs.fields } };
    const drafts = this.allRows.filter((row) => row.draft !== null).map((row) => [row, row.draft]);
    for (const [row, draft] of drafts.filter(([row]) => this.rows.includes(row))) {
      edited.fields[row.key] = draft;
      if (row.key === "tendon.strands" && Number(draft) !== row.value) {
        Object.assign(edited, { breaks: [], losses: {}, broken_wires: [] }); // the numbering changes
      }
    }
    const list = this.deviators;
    if (this.listIsDraft || drafts.some(([row]) => !this.rows.includes(row))) {
      const entries = (rows) => rows.map((row) => [row.key, row.draft ?? row.written(12)]);
      edited.deviators = list.map(({ rows }) => Object.fromEntries(entries(rows)));
    }
    const accept = () => {
      for (const [row, draft] of drafts) if (row.draft === draft) row.draft = null;
      if (list === this.deviators) this.listIsDraft = false;
      this.blame([]);
    };
    return [edited, accept];
  }

  discardDraft() {
    for (const row of this.allRows) Object.assign(row, { draft: null, isBeingTyped: false });
    this.listIsDraft = false;
    this.blame([]);
  }

  show({ fields, deviators }) {
    for (const row of this.rows) row.value = fields[row.key];
    this.rows.find((row) => row.key === "bond.stress").element.hidden = fields.bond === "perfect";
    if (!this.listIsDraft) {
      if (deviators.length !== this.deviators.length) {
        this.setDeviators(deviators.map(() => this.newDeviator()));
      }
      this.deviators.forEach(({ rows }, i) => rows.forEach((row) => (row.value = deviators[i][row.key])));
    }
    for (const row of this.allRows) row.refresh();
  }

  blame(problems) {
    const rows = new Map(this.rows.map((row) => [row.key, row])), unplaced = [];
    this.deviators.forEach((deviator, i) => {
      for (const row of deviator.rows) rows.set(`deviator.${i}.${row.key}`, row);
    });
    for (const row of rows.values()) row.blame("");
    this.problems = problems;
    for (const { key, message: inSI } of problems) {
      const message = inUnits(inSI);
      const named = key ? `${key}: ${message}` : message;
      const standIn = rows.get(BLAMED[key] ?? BLAMED[key.split(".")[0]]);
      if (rows.has(key)) rows.get(key).blame(message);
      else if (standIn) standIn.blame(named);
      else unplaced.push(named);
    }
    byId("refused").hidden = !problems.length;
    byId("form-problem").textContent = unplaced.join("; ");
    byId("form").querySelector(".problem:not(:empty)")?.scrollIntoView({ block: "nearest" });
  }

  newDeviator() {
    const rows = DEVIATOR_FIELDS.map((field) => new Row(field, textBox(), this.onChange));
    const name = html("h2"), remove = html("button", { type: "button" }, "Remove");
    const heading = html("div", { class: "bar" }, name, remove);
    const element = html("div", { class: "deviator", role: "group" }, heading, rows.map((row) => row.element));
    const deviator = { rows, name, element };
    remove.onclick = () => {
      this.draftList(this.deviators.filter((other) => other !== deviator));
      byId("add-deviator").focus();
    };
    return deviator;
  }

  setDeviators(deviators) {
    this.deviators = deviators;
    deviators.forEach(({ name, element }, i) => (name.textContent = element.ariaLabel = `Deviator ${i + 1}`));
    byId("deviators").replaceChildren(...deviators.map(({ element }) => element));
  }

  draftList(deviators) {
    this.setDeviators(deviators);
    this.listIsDraft = true;
    this.onChange();
  }

  // In the middle of the longest stretch that holds neither the void nor a deviator.
  addDeviator() {
    const value = (key) => this.rows.find((row) => row.key === key).value ?? 0;
    const voidStart = value("void.start"), voidEnd = voidStart + value("void.length");
    const places = this.deviators.map(({ rows }) => rows[0].value);
    const stops = [0, voidStart, voidEnd, value("tendon.length"), ...places].sort((a, b) => a - b);
    const gaps = stops.slice(1).map((end, i) => [stops[i], end]);
    const room = ([start, end]) => (start === voidStart && end === voidEnd ? 0 : end - start);
    const [start, end] = gaps.reduce((best, gap) => (room(gap) > room(best) ? gap : best));
    const deviator = this.newDeviator();
    [(start + end) / 2, (6 * Math.PI) / 180, 0.14].forEach((first, i) => {
      deviator.rows[i].value = first;
      deviator.rows[i].refresh();
    });
    this.draftList([...this.deviators, deviator]);
    deviator.rows[0].input.focus();
  }
}
