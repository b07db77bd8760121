// The page's state: a history of entries, each with its `inputs` and what the server has `shown`.
import { CHART_IDS, drawCharts, pointAt } from "./charts.js";
import { byId, html, onPress, onResize, setEnabled } from "./dom.js";
import { drawElevation } from "./elevation.js";
import { Form } from "./form.js";
import { offer, runJob, showPreparation, tell } from "./notices.js";
import { showTables, showVerdict } from "./numbers.js";
import { Section } from "./section.js";
import { Refusal, ask, request } from "./server.js";
import { Stepper, firstNewFrame } from "./stepper.js";
import { recall, remember } from "./storage.js";
import { unitOf, useUnits } from "./units.js";
import { VoidView } from "./void_view.js";

const MOST_ENTRIES = 100;
const start = await ask("GET", "start");
const entries = [];
let present, queue = Promise.resolve(), waiting = 0, isSolvingMixed = false;

const form = new Form(start, () => inTurn(applyForm));
const section = new Section((number, tool = chosen("tool")) => inTurn(() => useTool(number, tool)), pointAt);
const voidView = new VoidView(draw);
const stepper = new Stepper(draw);

function chosen(id) {
  return byId(id).querySelector(":checked").value;
}

function complain(error) {
  tell(error.message);
}

// Each change builds on the one before, however quickly they come.
function inTurn(change) {
  document.body.classList.toggle("busy", ++waiting > 0);
  queue = queue
    .then(change)
    .catch((error) => (error instanceof Refusal ? form.blame(error.problems) : complain(error)))
    .then(() => {
      enableButtons();
      document.body.classList.toggle("busy", --waiting > 0);
    });
}

function enableButtons() {
  setEnabled("undo", entries.indexOf(present) > 0 || form.hasDraft);
  setEnabled("redo", present !== entries.at(-1));
  setEnabled("mend-all", Boolean(present?.inputs.breaks.length || present?.shown.isCorroded));
  setEnabled("solve", !isSolvingMixed && present?.shown.model === "beam");
}

function draw() {
  if (!present) return;
  const { shown } = present, frame = shown.frames[stepper.index];
  section.draw(present, frame, voidView.draw(shown, stepper.index));
  showVerdict(shown, stepper.index);
  showTables(present, frame);
  drawCharts(shown, frame);
  drawElevation(shown);
  pointAt(section.pointed);
}

async function show(entry, index = entry.shown.frames.length - 1) {
  const { form: values, frames, model, scene } = entry.shown;
  await voidView.load(scene);
  present = entry;
  tell(null);
  byId("title").textContent = values.fields.title;
  document.title = `${values.fields.title} – tendonfem explorer`;
  Object.assign(byId("model"), { textContent: `${model} model`, className: `chip ${model}` });
  form.show(values);
  stepper.load(frames, index);
  remember("sessionStorage", "inputs", JSON.stringify([start.server, entry.inputs]));
}

function push(entry) {
  const { frames } = entry.shown, first = firstNewFrame(frames, present?.shown.frames ?? frames);
  entries.splice(entries.indexOf(present) + 1, Infinity, entry);
  if (entries.length > MOST_ENTRIES) entries.shift();
  return show(entry, first);
}

async function solved(changed) {
  const inputs = { ...changed, model: "beam" };
  return { inputs, shown: await ask("POST", "run", inputs) };
}

async function applyForm() {
  if (!form.hasDraft) return;
  const [inputs, accept] = form.applyTo(present.inputs), entry = await solved(inputs);
  accept();
  await push(entry);
}

// A click acts on the stage on show, so one at an earlier stage drops the later cuts.
function clickedState() {
  const { inputs, shown: { frames, error } } = present;
  const stage = frames[stepper.isPlaying ? stepper.last : stepper.index]?.stage;
  const settled = frames.findLast((frame) => frame.stage === stage);
  if (settled === frames.at(-1)) return [inputs, error ? null : settled];
  return [{ ...inputs, breaks: inputs.breaks.slice(0, stage) }, settled];
}

async function useTool(number, tool) {
  const [inputs, frame] = clickedState(), { [number]: loss = 0, ...otherLosses } = inputs.losses;
  const without = (numbers) => numbers.filter((other) => other !== number);
  let change;
  if (tool === "mend") {
    if (!loss && ![...inputs.breaks, ...inputs.broken_wires].includes(number)) {
      return tell(`Strand ${number} is neither cut nor corroded, so there is nothing to mend.`);
    }
    change = { breaks: without(inputs.breaks), broken_wires: without(inputs.broken_wires), losses: otherLosses };
  } else if (!frame) {
    return tell("This state was not solved, so nothing can follow it. Undo, or change the case.");
  } else if (frame.status === "failed") {
    return tell("The tendon has failed. Undo, step back to an earlier stage, or mend.");
  } else if (frame.broken.includes(number)) {
    return tell(`Strand ${number} is broken already.`);
  } else if (tool === "break") {
    change = { breaks: [...inputs.breaks, number] };
  } else {
    const deeper = Math.min(1, Number((loss + Number(byId("bite").value)).toFixed(6)));
    change = { losses: { ...otherLosses, [number]: deeper } };
  }
  await push(await solved({ ...inputs, ...change }));
}

// Undo first takes back text that was refused.
async function travel(steps) {
  const entry = steps < 0 && form.hasDraft ? present : entries[entries.indexOf(present) + steps];
  if (!entry) return;
  form.discardDraft();
  await show(entry);
}

async function reset() {
  const entry = await solved(start.inputs);
  form.discardDraft();
  await push(entry);
}

async function mendAll() {
  await push(await solved({ ...present.inputs, breaks: [], losses: {}, broken_wires: [] }));
}

async function solveMixed() {
  const from = present, inputs = { ...from.inputs, model: "mixed" };
  if (from.shown.hasBond) return tell("Only the beam model has frictional bond. To solve with mixed, set Bond to “perfect”.");
  isSolvingMixed = true;
  enableButtons();
  try {
    const product = await runJob("solve", "Solving with mixed", inputs);
    if (!product) return;
    const entry = { inputs, shown: await product.json() }, showIt = () => inTurn(() => push(entry));
    if (present === from && !waiting) showIt();
    else offer("The mixed solve has finished, for the state in which you started it.", "Show it", showIt);
  } finally {
    isSolvingMixed = false;
    enableButtons();
  }
}

async function download(extension, fetchFile) {
  const { inputs, shown } = present, response = await fetchFile(inputs);
  if (!response) return;
  const name = shown.form.fields.title.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join("-").slice(0, 60) ?? "tendon";
  const href = URL.createObjectURL(await response.blob());
  html("a", { href, download: `${name}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function changeUnits() {
  useUnits(chosen("units"));
  remember("localStorage", "units", chosen("units"));
  for (const label of document.querySelectorAll("[data-unit]")) label.textContent = unitOf(label.dataset.unit);
  if (present) form.show(present.shown.form);
  form.blame(form.problems);
  draw();
}

// A value that was typed just before the press is part of the state that it acts on.
function onPressOnceSettled(id, action) {
  onPress(id, () => queue.then(action).catch(complain));
}

onPress("undo", () => inTurn(() => travel(-1)));
onPress("redo", () => inTurn(() => travel(1)));
onPress("mend-all", () => inTurn(mendAll));
onPress("reset", () => inTurn(reset));
onPressOnceSettled("solve", solveMixed);
onPressOnceSettled("download-case", () => download("toml", (inputs) => request("POST", "case", inputs)));
onPressOnceSettled("download-report", () => download("html", (inputs) => runJob("report", "Writing the report", inputs)));
byId("units").onchange = changeUnits;
byId("reach").oninput = draw;
onResize([...CHART_IDS, "legend", "elevation"], draw);
addEventListener("keydown", (event) => {
  const steps = { z: event.shiftKey ? 1 : -1, y: 1 }[event.key?.toLowerCase()];
  if (!steps || !(event.ctrlKey || event.metaKey) || event.target.type === "text") return;
  event.preventDefault();
  inTurn(() => travel(steps));
});

byId("units").querySelector("[value=US]").checked ||= recall("localStorage", "units") === "US";
changeUnits();
inTurn(async () => {
  await showPreparation(start.preparing);
  const [server, beforeReload] = JSON.parse(recall("sessionStorage", "inputs")) ?? [];
  await push(await solved(server === start.server ? beforeReload : start.inputs));
});
