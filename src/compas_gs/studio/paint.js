/** Strokes on a canvas. Tension is a solid line and compression a hollow one, so colour is never the only sign. */
/** @import { Point } from "./types" */
import { el } from "./dom.js";

export const COLORS = {
  tension: "#c8202f",
  compression: "#1f5fbf",
  zero: "#8f8f8f",
  external: "#1b873b",
  ink: "#1c1c1c",
  motion: "#e07b00",
  glow: "#ffd596",
};

/** @param {number} force */
export const senseOf = (force) => (force > 0 ? "tension" : force < 0 ? "compression" : "zero");

/** @param {number[]} values */
export const peakOf = (values) => values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);

/** @param {Point[]} points @returns {number[][]} The least and the greatest of each coordinate. */
export const boundsOf = (points) =>
  [Math.min, Math.max].map((bound) =>
    points[0].map((_, axis) => points.reduce((end, point) => bound(end, point[axis]), points[0][axis])),
  );

/** The next of 1, 2 or 5 times a power of ten. @param {number} value */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}

export class Pen {
  /** @param {HTMLCanvasElement} canvas @param {number} width @param {number} height */
  constructor(canvas, width, height) {
    const [across, down] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.context.clearRect(0, 0, width, height);
    Object.assign(this.context, { lineJoin: "round", textAlign: "center", textBaseline: "middle" });
  }

  /** Any number of polylines in one stroke. @param {Point[][]} lines @param {string} color @param {string} [fill] */
  lines(lines, color, width = 1, dashed = false, fill) {
    const context = this.context;
    context.beginPath();
    for (const line of lines)
      for (const [index, [x, y]] of line.entries()) index ? context.lineTo(x, y) : context.moveTo(x, y);
    if (fill) {
      context.closePath();
      context.fillStyle = fill;
      context.fill();
    }
    Object.assign(context, { strokeStyle: color, lineWidth: width });
    context.setLineDash(dashed ? [5, 4] : []);
    context.stroke();
  }

  /** Lines by the sign and size of their forces, in a few weights. @param {Point[][]} lines @param {number[]} forces */
  members(lines, forces, heaviest = 4) {
    const peak = peakOf(forces) || 1;
    /** @type {Map<number, Point[][]>} */
    const groups = new Map();
    for (const [index, line] of lines.entries()) {
      const key = Math.sign(forces[index]) * Math.ceil((heaviest * Math.abs(forces[index])) / peak || 1);
      groups
        .set(key, groups.get(key) ?? [])
        .get(key)
        ?.push(line);
    }
    for (const [key, group] of [...groups].sort(([a], [b]) => a - b)) {
      const width = key ? 0.8 + Math.abs(key) : 1;
      this.lines(group, COLORS[senseOf(key)], key < 0 ? width + 1.2 : width, key === 0);
      if (key < 0) this.lines(group, "white", 0.45 * width);
    }
  }

  /** @param {Point[][]} arrows Each from its tail to its tip. @param {string} color */
  arrows(arrows, color, width = 1.6) {
    const heads = arrows.map(([[a, b], [x, y]]) => {
      const share = Math.min(5 + 2.5 * width, 0.6 * Math.hypot(a - x, b - y)) / (Math.hypot(a - x, b - y) || 1);
      const [u, v] = [(a - x) * share, (b - y) * share];
      return [
        [x, y],
        [x + u + v / 3, y + v - u / 3],
        [x + u - v / 3, y + v + u / 3],
      ];
    });
    this.lines(arrows, color, width);
    this.lines(heads, color, 0.5, false, color);
  }

  /** @param {Point[]} centres @param {number} radius @param {string} color */
  dots(centres, radius, color, fill = color) {
    const context = this.context;
    context.beginPath();
    for (const [x, y] of centres) {
      context.moveTo(x + radius, y);
      context.arc(x, y, radius, 0, 7);
    }
    context.setLineDash([]);
    Object.assign(context, { strokeStyle: color, fillStyle: fill, lineWidth: 1.2 });
    context.fill();
    context.stroke();
  }

  /** The middle and half the width of each text so far. @type {number[][]} */
  #written = [];

  /** Writes at the first of some places that is free of other text, or else nowhere.
   * @param {string} text @param {Point[]} places @param {string} color */
  text(text, places, color, style = "") {
    const context = this.context;
    context.font = `${style} 12px system-ui, sans-serif`;
    const half = context.measureText(text).width / 2 + 1;
    const at = places.find(([x, y]) =>
      this.#written.every(([a, b, own]) => Math.abs(a - x) > half + own || Math.abs(b - y) > 12),
    );
    if (!at) return;
    this.#written.push([...at, half]);
    context.fillStyle = "#ffffffe0";
    context.fillRect(at[0] - half, at[1] - 6, 2 * half, 12);
    context.fillStyle = color;
    context.fillText(text, at[0], at[1]);
  }
}

/** A small picture of some lines, coloured if they have forces. 3D ones are seen from a corner.
 * @param {Point[][]} lines @param {number[]} forces @param {number} width @param {number} height @param {Point[]} [frame] */
export function thumbnail(lines, forces, width, height, frame = lines.flat()) {
  const flat = (/** @type {Point} */ [x, y, z]) =>
    z === undefined ? [x, y] : [0.88 * x + 0.47 * y, 0.36 * y - 0.19 * x + 0.91 * z];
  const [low, high] = boundsOf(frame.map(flat));
  const scale = 1 / Math.max((high[0] - low[0]) / (width - 12), (high[1] - low[1]) / (height - 12), 1e-300);
  const place = (/** @type {Point} */ [x, y]) => [
    width / 2 + scale * (x - (low[0] + high[0]) / 2),
    height / 2 - scale * (y - (low[1] + high[1]) / 2),
  ];
  const [canvas, placed] = [el("canvas"), lines.map((line) => line.map(flat).map(place))];
  const pen = new Pen(canvas, width, height);
  if (forces.length) pen.members(placed, forces, 3);
  else pen.lines(placed, "#4a5260", lines.length > 100 ? 0.5 : 1.2);
  return canvas;
}
