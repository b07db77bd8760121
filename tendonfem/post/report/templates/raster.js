// Triangles with a depth buffer on a 2D canvas. Remote desktops often have no WebGL.

function crossing(x0, y0, x1, y1, y) {
  return x0 + ((x1 - x0) * (y - y0)) / (y1 - y0);
}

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
    const top = Math.max(0, Math.ceil(Math.min(ay, by, cy)));
    const bottom = Math.min(height - 1, Math.floor(Math.max(ay, by, cy)));
    if (top > bottom) return;
    // A value's slopes along x and y are sums of its rises from a to b and from a to c.
    const xB = (cy - ay) / area, xC = (ay - by) / area, yB = (ax - cx) / area, yC = (bx - ax) / area;
    const nearA = screen[5 * a + 2], nearB = screen[5 * b + 2] - nearA, nearC = screen[5 * c + 2] - nearA;
    const lightA = screen[5 * a + 3], lightB = screen[5 * b + 3] - lightA, lightC = screen[5 * c + 3] - lightA;
    const levelA = screen[5 * a + 4], levelB = screen[5 * b + 4] - levelA, levelC = screen[5 * c + 4] - levelA;
    const nearX = nearB * xB + nearC * xC, nearY = nearB * yB + nearC * yC;
    const lightX = lightB * xB + lightC * xC, lightY = lightB * yB + lightC * yC;
    const levelX = levelB * xB + levelC * xC, levelY = levelB * yB + levelC * yC;
    for (let y = top; y <= bottom; y++) {
      // The corners run anticlockwise, so a side that goes down is on the left.
      let left = -Infinity, right = Infinity;
      if (by > ay) left = crossing(ax, ay, bx, by, y);
      else if (by < ay) right = crossing(ax, ay, bx, by, y);
      if (cy > by) left = Math.max(left, crossing(bx, by, cx, cy, y));
      else if (cy < by) right = Math.min(right, crossing(bx, by, cx, cy, y));
      if (ay > cy) left = Math.max(left, crossing(cx, cy, ax, ay, y));
      else if (ay < cy) right = Math.min(right, crossing(cx, cy, ax, ay, y));
      const last = Math.min(width - 1, Math.floor(right + 1e-4));
      for (let x = Math.max(0, Math.ceil(left - 1e-4)); x <= last; x++) {
        const near = nearA + nearX * (x - ax) + nearY * (y - ay), at = y * width + x;
        if (near <= depth[at]) continue;
        depth[at] = near;
        const light = lightA + lightX * (x - ax) + lightY * (y - ay);
        const level = levelA + levelX * (x - ax) + levelY * (y - ay);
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
