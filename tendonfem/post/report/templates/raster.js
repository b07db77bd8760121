// Triangles with a depth buffer on a 2D canvas. Remote desktops often have no WebGL.
class Raster {
  constructor(canvas) {
    this.canvas = canvas;
    this.context = canvas.getContext("2d");
  }

  clear(width, height) {
    if (!this.image || this.image.width !== width || this.image.height !== height) {
      Object.assign(this.canvas, { width, height });
      this.image = this.context.createImageData(width, height);
      this.depth = new Float32Array(width * height);
    }
    this.image.data.fill(255);
    this.depth.fill(-Infinity);
  }

  // Each point of `screen` is x and y in pixels, nearness, the light that it catches, and its
  // level: an index into `colours`, whose last entry also serves for all higher levels.
  triangle(screen, a, b, c, colours) {
    const { width, height, data } = this.image, depth = this.depth;
    const ax = screen[5 * a], ay = screen[5 * a + 1];
    const bx = screen[5 * b], by = screen[5 * b + 1];
    const cx = screen[5 * c], cy = screen[5 * c + 1];
    const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
    if (area > -1e-9) return; // it faces away
    const slopes = (k) => {
      const toB = screen[5 * b + k] - screen[5 * a + k], toC = screen[5 * c + k] - screen[5 * a + k];
      return [(toB * (cy - ay) - toC * (by - ay)) / area, (toC * (bx - ax) - toB * (cx - ax)) / area];
    };
    const [nearX, nearY] = slopes(2), [lightX, lightY] = slopes(3), [levelX, levelY] = slopes(4);
    const top = Math.max(0, Math.ceil(Math.min(ay, by, cy)));
    const bottom = Math.min(height - 1, Math.floor(Math.max(ay, by, cy)));
    for (let y = top; y <= bottom; y++) {
      let left = Infinity, right = -Infinity;
      const cross = (x0, y0, x1, y1) => {
        if (y0 === y1 || (y - y0) * (y - y1) > 0) return;
        const x = x0 + ((x1 - x0) * (y - y0)) / (y1 - y0);
        left = Math.min(left, x);
        right = Math.max(right, x);
      };
      cross(ax, ay, bx, by);
      cross(bx, by, cx, cy);
      cross(cx, cy, ax, ay);
      const last = Math.min(width - 1, Math.floor(right + 1e-4));
      for (let x = Math.max(0, Math.ceil(left - 1e-4)); x <= last; x++) {
        const near = screen[5 * a + 2] + nearX * (x - ax) + nearY * (y - ay), at = y * width + x;
        if (near <= depth[at]) continue;
        depth[at] = near;
        const light = screen[5 * a + 3] + lightX * (x - ax) + lightY * (y - ay);
        const level = screen[5 * a + 4] + levelX * (x - ax) + levelY * (y - ay);
        const colour = colours[Math.max(0, Math.min(colours.length - 1, (level + 0.5) | 0))];
        data[4 * at] = colour[0] * light;
        data[4 * at + 1] = colour[1] * light;
        data[4 * at + 2] = colour[2] * light;
      }
    }
  }

  // Over the triangles, wherever they are less than `margin` nearer.
  line(screen, a, b, colour, margin) {
    const { width, height, data } = this.image;
    const [dx, dy, dNear] = [0, 1, 2].map((k) => screen[5 * b + k] - screen[5 * a + k]);
    const steps = Math.min(Math.ceil(Math.max(Math.abs(dx), Math.abs(dy), 1)), 8 * width);
    for (let step = 0; step <= steps; step++) {
      const share = step / steps;
      const x = Math.round(screen[5 * a] + share * dx), y = Math.round(screen[5 * a + 1] + share * dy);
      if (x < 0 || x >= width || y < 0 || y >= height) continue;
      const at = y * width + x;
      if (screen[5 * a + 2] + share * dNear + margin > this.depth[at]) data.set(colour, 4 * at);
    }
  }

  finish() {
    this.context.putImageData(this.image, 0, 0);
  }
}
