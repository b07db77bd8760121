// A tendon in 3D on a canvas. `web_view.py` packs its data; `raster.js` draws its triangles.
const ARRAY_KINDS = {
  float32: Float32Array, uint32: Uint32Array, uint16: Uint16Array, uint8: Uint8Array, int8: Int8Array,
};

function rgbOf(hex) {
  return [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
}

function writeCentred(context, text, x, y, font, colour) {
  Object.assign(context, { font: font + " system-ui, sans-serif", fillStyle: colour });
  Object.assign(context, { textAlign: "center", textBaseline: "middle" });
  context.fillText(text, x, y);
}

async function unpacked({ kind, data }) {
  const text = atob(data), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  return new ARRAY_KINDS[kind](await new Response(stream).arrayBuffer());
}

// Arrays that are the same as in `before` are not unpacked again.
async function withArrays(packed, before) {
  const entries = Object.entries(packed.arrays).map(async ([name, array]) => {
    const { kind, data } = before?.packedArrays[name] ?? {};
    return [name, kind === array.kind && data === array.data ? before.arrays[name] : await unpacked(array)];
  });
  return { ...packed, packedArrays: packed.arrays, arrays: Object.fromEntries(await Promise.all(entries)) };
}

class TendonView {
  // The canvas is drawn at the size of its CSS box, so give it one.
  // With `hasInset`, the slice is drawn in a corner of it.
  constructor(canvas, hasInset = false) {
    Object.assign(this, { canvas, hasInset });
    this.sliceRaster = new Raster(document.createElement("canvas"));
    this.raster = new Raster(canvas);
    this.choice = { frame: 0, field: "axial_stress", grout: "cut", scale: 1, smooth: true, mesh: false, slice: null };
    this.listen();
    new ResizeObserver(() => this.drawSoon()).observe(canvas);
  }

  // Take another scene, keeping the choices, and the camera if the user has moved it. Call `show` afterwards.
  async load(scene) {
    this.newest = scene;
    const parts = [[scene, this.whole], [scene.cut, this.cut], [scene.slices, this.slices]];
    const [whole, cut, slices] = await Promise.all(parts.map(([part, before]) => part && withArrays(part, before)));
    if (this.newest !== scene) return;
    Object.assign(this, { scene, whole, cut, slices });
    this.colours = [...scene.colours, rgbOf(scene.pastColour)];
    this.choice.frame = scene.firstFrame;
    this.choose({});
  }

  // Change any of `choice`, and draw.
  show(changes = {}) {
    this.choose(changes);
    this.draw();
  }

  // A choice that the scene does not offer falls back to the first.
  choose(changes) {
    const choice = Object.assign(this.choice, changes), before = this.body;
    if (!this.scene) return;
    if (!(choice.field in this.scene.fields)) choice.field = "axial_stress";
    if (!(choice.grout in this.scene.groutParts)) choice.grout = "cut";
    if (!this.slices || choice.slice >= this.slices.places.length) choice.slice = null;
    this.body = choice.grout === "lengthwise" ? this.cut : this.whole;
    if (!before || !before.direction !== !this.body.direction || !this.camera.isMoved) this.home();
    this.body.screen ??= new Float32Array(5 * this.body.arrays.cell.length);
    this.body.reach ??= this.measure();
  }

  resetCamera() {
    if (!this.scene) return;
    this.home();
    this.draw();
  }

  home() {
    this.camera = { azimuth: this.body.angles[0], elevation: this.body.angles[1], zoom: 1 };
  }

  // How far the body reaches across and up from its first angles, in metres.
  measure() {
    const { angles, screen } = this.body, reach = [0, 0];
    this.project({ azimuth: angles[0], elevation: angles[1] }, 1, 0, 0, 0);
    for (let i = 0; i < screen.length; i += 5) {
      reach[0] = Math.max(reach[0], Math.abs(screen[i]));
      reach[1] = Math.max(reach[1], Math.abs(screen[i + 1]));
    }
    return reach;
  }

  ofFrame(array) {
    const size = array.length / this.scene.frames.length;
    return array.subarray(this.choice.frame * size, (this.choice.frame + 1) * size);
  }

  project({ azimuth, elevation }, zoom, middleX, middleY, scale) {
    const { points, normals, ring } = this.body.arrays, screen = this.body.screen;
    const [sinA, cosA] = [Math.sin(azimuth), Math.cos(azimuth)];
    const [sinE, cosE] = [Math.sin(elevation), Math.cos(elevation)];
    const motion = this.ofFrame(this.body.arrays.motion);
    for (let i = 0; i < ring.length; i++) {
      const p = 3 * i, m = 3 * ring[i];
      const x = points[p] + scale * motion[m], y = points[p + 1] + scale * motion[m + 1];
      const z = points[p + 2] + scale * motion[m + 2], back = x * sinA + z * cosA;
      screen[5 * i] = middleX + zoom * (x * cosA - z * sinA);
      screen[5 * i + 1] = middleY - zoom * (y * cosE - back * sinE);
      screen[5 * i + 2] = back * cosE + y * sinE;
      const normalBack = normals[p] * sinA + normals[p + 2] * cosA;
      const facing = normalBack * cosE + normals[p + 1] * sinE;
      const upward = normals[p + 1] * cosE - normalBack * sinE;
      screen[5 * i + 3] = 0.5 + (0.58 * Math.max(0, 0.9 * facing + 0.44 * upward)) / 127;
    }
  }

  draw() {
    const { scene, choice, raster, canvas, body } = this;
    if (!scene || !canvas.clientWidth || !canvas.clientHeight) return;
    const { arrays, screen, reach } = body, { cell, sample, part, strand, solid, triangles, edges } = arrays;
    const pixels = this.dragging ? 1 : 2;
    const width = pixels * canvas.clientWidth, height = pixels * canvas.clientHeight;
    const zoom = 0.46 * this.camera.zoom * Math.min(width / reach[0], height / reach[1]);
    this.project(this.camera, zoom, width / 2, height / 2, choice.scale);
    const levels = this.ofFrame(arrays[choice.field + (choice.smooth ? " smooth" : "")]);
    (choice.smooth ? sample : cell).forEach((index, i) => (screen[5 * i + 4] = levels[index]));
    const alive = this.ofFrame(arrays.alive), grout = scene.groutParts[choice.grout];
    const BROKEN = [rgbOf(scene.brokenColour)], coloursOf = this.materialColours();
    const coloursAt = (point) => {
      if (part[point] === scene.markerPart) return !alive[cell[point]] && BROKEN;
      if (!alive[cell[point]]) return false;
      if (part[point] !== scene.steelPart && !grout.includes(part[point])) return false;
      return coloursOf(strand[cell[point]], solid[cell[point]]);
    };
    raster.clear(width, height);
    for (let t = 0; t < triangles.length; t += 3) {
      const a = triangles[t], b = triangles[t + 1], c = triangles[t + 2], colours = coloursAt(a);
      if (colours) raster.triangle(screen, a, b, c, colours);
      if (colours && body.direction) raster.triangle(screen, a, c, b, colours); // seen from behind
    }
    const ink = rgbOf(scene.meshColour);
    for (let e = 0; choice.mesh && e < edges.length; e += 2) {
      if (coloursAt(edges[e])) raster.line(screen, edges[e], edges[e + 1], ink, 2.5 / zoom);
    }
    if (choice.slice !== null) this.drawRing(zoom, pixels);
    raster.finish();
    this.drawNumbers(zoom, pixels, (point) => coloursAt(point) === this.colours);
    if (choice.slice !== null && this.hasInset) {
      const size = Math.round(Math.min(0.46 * height, 0.3 * width));
      const left = Math.sin(2 * this.camera.azimuth) > 0 ? width - size : 0; // the corner that the tendon leaves free
      raster.context.drawImage(this.slicePicture(size), left, height - size);
    }
  }

  // A function that gives a cell's colours: the field's scale, or the one colour of its material.
  materialColours() {
    const { scene, colours } = this, { inGrout } = scene.fields[this.choice.field];
    const [GROUT, STEEL, DUCT] = [scene.groutColour, scene.steelColour, scene.ductColour].map((hex) => [rgbOf(hex)]);
    return (strand, isSolid) => {
      if (strand) return strand < 0 ? DUCT : inGrout ? STEEL : colours;
      return inGrout && isSolid ? colours : GROUT;
    };
  }

  // A ring round the tendon marks the place of the slice.
  drawRing(zoom, pixels) {
    const { span, shortening } = this.body, { azimuth, elevation } = this.camera, { width, height } = this.canvas;
    const place = this.slices.places[this.choice.slice], z = (place - (span[0] + span[1]) / 2) / shortening;
    if (place < span[0] || place > span[1]) return;
    const SIDES = 48, radius = 1.15 * this.scene.outerRadius, ink = rgbOf(this.scene.sliceColour);
    const screen = new Float32Array(5 * (SIDES + 1));
    for (let shift = -pixels; shift <= pixels; shift++) {
      for (let i = 0; i <= SIDES; i++) {
        const x = radius * Math.cos((2 * Math.PI * i) / SIDES), y = radius * Math.sin((2 * Math.PI * i) / SIDES);
        const back = x * Math.sin(azimuth) + z * Math.cos(azimuth);
        screen[5 * i] = width / 2 + shift + zoom * (x * Math.cos(azimuth) - z * Math.sin(azimuth));
        screen[5 * i + 1] = height / 2 + shift - zoom * (y * Math.cos(elevation) - back * Math.sin(elevation));
        screen[5 * i + 2] = back * Math.cos(elevation) + y * Math.sin(elevation);
        if (i) this.raster.line(screen, i - 1, i, ink, 0);
      }
    }
  }

  // A canvas of `size` pixels square that holds the chosen slice, with its strands numbered.
  slicePicture(size) {
    const { scene, choice, slices, sliceRaster: raster } = this, { slice, points, samples } = slices.arrays;
    const arrays = this.whole.arrays, alive = this.ofFrame(arrays.alive), coloursOf = this.materialColours();
    const means = this.ofFrame(arrays[choice.field]), smooth = this.ofFrame(arrays[choice.field + " smooth"]);
    const zoom = (0.497 * size) / scene.outerRadius, screen = new Float32Array(5 * 8), ink = rgbOf(scene.meshColour);
    const numberInks = scene.positions.map(() => scene.brokenColour);
    raster.clear(size, size);
    slice.forEach((index, cell) => {
      if (index !== choice.slice || !alive[cell]) return;
      for (let i = 0; i < 8; i++) {
        const p = 16 * cell + 2 * i, s = 16 * cell + i;
        const level = choice.smooth ? (smooth[samples[s]] + smooth[samples[s + 8]]) / 2 : means[cell];
        screen.set([size / 2 + zoom * points[p], size / 2 - zoom * points[p + 1], 0, 1, level], 5 * i);
      }
      const strand = arrays.strand[cell], colours = coloursOf(strand, true);
      for (const [a, b, c] of slices.triangles) raster.triangle(screen, a, b, c, colours);
      if (choice.mesh) slices.outline.forEach((a, i) => raster.line(screen, a, slices.outline[(i + 1) % 8], ink, 1));
      if (strand > 0) numberInks[strand - 1] = colours === this.colours && means[cell] < 0.6 * colours.length ? "#fff" : "#000";
    });
    raster.finish();
    const font = `bold ${Math.min(36, 1.05 * zoom * scene.strandRadius)}px`;
    scene.positions.forEach(([x, y], i) => {
      writeCentred(raster.context, i + 1, size / 2 + zoom * x, size / 2 - zoom * y, font, numberInks[i]);
    });
    return raster.canvas;
  }

  get sliceTitle() {
    return this.choice.slice === null ? "" : `Slice at ${this.slices.places[this.choice.slice].toFixed(3)} m`;
  }

  // On the end of each strand that faces the camera.
  drawNumbers(zoom, pixels, isColoured) {
    const { screen, ends, direction } = this.body, { azimuth, elevation } = this.camera;
    const towards = (direction ? Math.sin(azimuth) : Math.cos(azimuth)) * Math.cos(elevation);
    const size = Math.min(16 * pixels, 1.6 * this.scene.strandRadius * zoom * Math.abs(towards));
    if (size < 7 * pixels) return;
    ends[towards > 0 ? 1 : 0].forEach((end, strand) => {
      if (!end.length) return;
      const mean = (k) => end.reduce((sum, i) => sum + screen[5 * i + k], 0) / end.length;
      const ink = isColoured(end[0]) && mean(4) < 0.6 * this.colours.length ? "#fff" : "#000";
      writeCentred(this.raster.context, strand + 1, mean(0), mean(1), `bold ${size}px`, ink);
    });
  }

  drawSoon() {
    if (this.waiting) return;
    this.waiting = true;
    requestAnimationFrame(() => {
      this.waiting = false;
      this.draw();
    });
  }

  move(across, up, zoom) {
    if (!this.camera) return;
    this.camera.azimuth -= across;
    this.camera.elevation = Math.max(-1.55, Math.min(1.55, this.camera.elevation + up));
    this.camera.zoom *= zoom;
    this.camera.isMoved = true;
    this.drawSoon();
  }

  listen() {
    const canvas = this.canvas;
    canvas.onpointerdown = (event) => {
      this.dragging = true;
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (this.dragging) this.move(event.movementX / 150, event.movementY / 150, 1);
    };
    canvas.onlostpointercapture = () => {
      this.dragging = false;
      this.draw();
    };
    canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return; // the wheel alone scrolls the page
      event.preventDefault();
      this.move(0, 0, event.deltaY < 0 ? 1.1 : 1 / 1.1);
    }, { passive: false });
    canvas.onkeydown = (event) => {
      const step = {
        ArrowLeft: [-0.1, 0, 1], ArrowRight: [0.1, 0, 1], ArrowUp: [0, -0.1, 1],
        ArrowDown: [0, 0.1, 1], "+": [0, 0, 1.2], "-": [0, 0, 1 / 1.2],
      }[event.key];
      if (!step || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.move(...step);
    };
  }
}
