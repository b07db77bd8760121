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
    this.view = new TendonView(byId("view"));
    for (const id of ["field", "grout", "scale", "smooth", "mesh"]) byId(id).oninput = onChoice;
    byId("reset-view").onclick = () => this.view.resetCamera();
  }

  async load(scene) {
    if (scene) await this.view.load(scene);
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
    });
    this.drawLegend(scene.fields[field], scene.colours);
    byId("view-note").textContent = inUnits([this.view.body.note, scene.fields[field].remark].filter(Boolean).join(". "));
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
