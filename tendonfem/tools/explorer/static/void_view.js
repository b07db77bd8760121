// The report's 3D view, with this page's controls and legend.
import { byId, html, sizeOf, svg } from "./dom.js";
import { converted, inUnits, roundTicks, unitOf } from "./units.js";

const STRESS_UNIT = "(MPa)";

function fill(select, labels) {
  const key = JSON.stringify(labels), chosen = select.value;
  if (select.dataset.labels === key) return;
  select.dataset.labels = key;
  select.replaceChildren(...Object.entries(labels).map(([value, label]) => html("option", { value }, label)));
  if (chosen in labels) select.value = chosen;
}

export class VoidView {
  constructor(onChoice) {
    this.view = new TendonView(byId("view"), true);
    this.sliced = html("input", { id: "sliced", type: "checkbox" });
    this.slice = html("input", { id: "slice", type: "range", min: 0, "aria-label": "Place of the slice along the tendon" });
    this.sliceControls = html("span", { id: "slice-controls" }, html("label", {}, this.sliced, "Slice"), this.slice);
    byId("view-note").after(this.sliceControls);
    this.slice.oninput = () => ((this.sliced.checked = true), onChoice());
    for (const id of ["field", "grout", "scale", "smooth", "mesh", "sliced"]) byId(id).oninput = onChoice;
    byId("reset-view").onclick = () => this.view.resetCamera();
  }

  async load(scene) {
    if (!scene) return;
    await this.view.load(scene);
    this.sliceControls.hidden = !scene.slices;
    if (!scene.slices) return;
    // The slice stays where it is for as long as the tendon's layers do.
    const { places, first } = scene.slices, layers = String(places);
    if (layers !== this.layers) Object.assign(this.slice, { max: places.length - 1, value: first });
    this.layers = layers;
  }

  // Returns each strand's colour in the void, for the cross-section.
  draw({ scene, error }, index) {
    byId("view").parentElement.hidden = byId("view-foot").hidden = !scene;
    Object.assign(byId("no-view"), { hidden: Boolean(scene), textContent: `Nothing to draw: ${error}` });
    if (!scene) return [];
    const titles = Object.entries(scene.fields).map(([name, { title }]) => [name, title.replace(STRESS_UNIT, `(${unitOf("stress")})`)]);
    fill(byId("field"), Object.fromEntries(titles));
    fill(byId("grout"), Object.fromEntries(Object.keys(scene.groutParts).map((name) => [name, name])));
    const field = byId("field").value;
    this.view.show({
      frame: index, field, grout: byId("grout").value, scale: Number(byId("scale").value),
      smooth: byId("smooth").checked, mesh: byId("mesh").checked,
      slice: this.sliced.checked ? this.slice.valueAsNumber : null,
    });
    this.drawLegend(scene.fields[field], scene.colours);
    const notes = [this.view.body.note, this.view.sliceTitle, scene.fields[field].remark, scene.fields[field].note];
    byId("view-note").textContent = inUnits(notes.filter(Boolean).join(". "));
    const { inGrout, worst } = scene.fields[field], { colours } = this.view;
    if (inGrout) return scene.positions.map(() => ({ colour: scene.steelColour, isDark: false }));
    return worst[index].map((level) => ({ colour: `rgb(${colours[level]})`, isDark: level < 0.6 * colours.length }));
  }

  drawLegend({ title, ticks }, colours) {
    const onShow = (tick) => (title.endsWith(STRESS_UNIT) ? converted(1e6 * tick, "stress") : tick);
    const [low, high] = [ticks[0], ticks.at(-1)].map(onShow);
    const height = Math.max(0, sizeOf("legend").height - 20);
    const stops = Array.from({ length: 11 }, (_, i) =>
      svg("stop", { offset: i / 10, "stop-color": `rgb(${colours[Math.round((i * (colours.length - 1)) / 10)]})` }));
    byId("legend").replaceChildren(
      svg("linearGradient", { id: "colour-scale", x2: 0, y1: 1 }, stops),
      svg("rect", { x: 6, y: 10, width: 12, height, rx: 2, fill: "url(#colour-scale)" }),
      ...roundTicks(low, high, 6).map((tick) => svg("text", { x: 22, y: 14 + (height * (high - tick)) / (high - low) }, tick)),
    );
  }
}
