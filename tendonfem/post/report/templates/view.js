// The report's 3D view: its controls and its cross-section.
(async () => {
  const element = (name) => document.getElementById("view-" + name);
  const scene = JSON.parse(element("data").textContent);
  const view = new TendonView(element("canvas"));
  await view.load(scene);

  function drawSection(frame) {
    const context = element("section").getContext("2d"), field = scene.fields[element("field").value];
    const low = field.ticks[0], range = field.ticks.at(-1) - low;
    const zoom = 240 / scene.outerRadius, radius = zoom * scene.strandRadius;
    const disc = (x, y, size, colour) => {
      context.fillStyle = colour;
      context.beginPath();
      context.arc(x, y, size, 0, 2 * Math.PI);
      context.fill();
    };
    context.clearRect(0, 0, 540, 760);
    const isSliced = view.choice.slice !== null;
    writeCentred(context, view.sliceTitle || field.sectionTitle, 270, 30, "28px", isSliced ? scene.sliceColour : "#111");
    const shade = (level) => `rgb(${view.colours[level]})`;
    if (scene.outerRadius > scene.ductRadius) disc(270, 310, 240, scene.ductColour);
    disc(270, 310, zoom * scene.ductRadius, field.inGrout ? shade(field.worst[frame][0]) : scene.groutColour);
    if (isSliced) context.drawImage(view.slicePicture(484), 28, 68);
    if (view.body.direction) {
      const [across, up] = view.body.direction.map((share) => 262 * share);
      Object.assign(context, { strokeStyle: scene.meshColour, lineWidth: 4 });
      context.setLineDash(isSliced ? [22, 480] : []); // it would cross the slice's numbers
      context.stroke(new Path2D(`M${270 - across} ${310 + up}L${270 + across} ${310 - up}`));
      context.setLineDash([]);
    }
    scene.positions.forEach(([across, up], strand) => {
      if (isSliced) return;
      const x = 270 + zoom * across, y = 310 - zoom * up;
      const isBroken = scene.frames[frame].broken.includes(strand + 1);
      const level = field.inGrout ? Infinity : field.worst[frame][strand];
      disc(x, y, radius, isBroken ? "#fff" : field.inGrout ? scene.steelColour : shade(level));
      if (isBroken) {
        Object.assign(context, { strokeStyle: scene.brokenColour, lineWidth: 0.26 * radius });
        context.beginPath();
        for (const [dx, dy] of [[1, 1], [1, -1], [-1, 1], [-1, -1]]) {
          context.moveTo(x + 0.37 * radius * dx, y + 0.37 * radius * dy);
          context.lineTo(x + 0.71 * radius * dx, y + 0.71 * radius * dy);
        }
        context.stroke();
      }
      const font = `bold ${Math.min(36, Math.max(18, 0.8 * radius))}px`;
      writeCentred(context, strand + 1, x, y, font, !isBroken && level < 0.6 * view.colours.length ? "#fff" : "#000");
    });
    writeCentred(context, field.title, 270, 610, "26px", "#111");
    writeCentred(context, field.remark, 270, 738, "23px", "#111");
    scene.colours.forEach((colour, level) => {
      context.fillStyle = `rgb(${colour})`;
      context.fillRect(45 + (450 * level) / scene.colours.length, 640, 3, 34);
    });
    for (const tick of field.ticks) {
      writeCentred(context, tick, 45 + (450 * (tick - low)) / range, 700, "23px", "#111");
    }
  }

  function draw() {
    const frame = element("frame").valueAsNumber;
    element("title").textContent = scene.frames[frame].title;
    element("state").textContent = scene.frames[frame].state;
    view.show({
      frame, field: element("field").value, grout: element("grout").value,
      scale: Number(element("scale").value),
      smooth: element("smooth").checked, mesh: element("mesh").checked,
      slice: element("sliced").checked ? element("slice").valueAsNumber : null,
    });
    element("where").textContent = view.body.note;
    element("field-note").textContent = scene.fields[view.choice.field].note;
    drawSection(frame);
  }

  for (const name of ["frame", "field", "grout", "scale", "smooth", "mesh", "sliced"]) element(name).oninput = draw;
  element("slice").oninput = () => ((element("sliced").checked = true), draw());
  element("previous").onclick = () => (element("frame").stepDown(), draw());
  element("next").onclick = () => (element("frame").stepUp(), draw());
  element("reset").onclick = () => view.resetCamera();
  element("frame").value = scene.firstFrame;
  document.getElementById("view").classList.add("ready");
  draw();
})();
