/** A pane that looks round a solid. A drag turns it, or lifts a handle. */
/** @import { Point, Solid } from "../types" */
/** @import { Pen } from "../paint.js" */
import { boundsOf, COLORS } from "../paint.js";
import { nearest, Pane } from "../pane.js";

/** Shared by the panes, so that they turn together. */
const eye = { turn: 0.5, tilt: 0.5 };

export class OrbitPane extends Pane {
  /** @type {Solid | null} */
  solid = null;
  handle = -1;
  #middle = [0, 0, 0];
  /** What heights are multiplied by, where they have a unit of their own. */
  #stretch = 1;
  onturn = () => {};
  /** @type {(node: number, height: number, last: boolean) => void} */
  onlift = () => {};
  onselect = () => {};

  /** Chooses the scales, which then stay while the solid is sculpted. */
  frame() {
    if (!this.solid?.points.length) return;
    const [low, high] = boundsOf(this.solid.points);
    const [x, y, z] = high.map((value, axis) => value - low[axis]);
    this.#middle = high.map((value, axis) => (value + low[axis]) / 2);
    this.#stretch = this.solid.heights && z > 1e-9 * Math.abs(high[2]) ? (0.35 * Math.max(x, y)) / z : 1;
    const radius = 0.48 * Math.hypot(x, y, z * this.#stretch);
    this.fit(
      [
        [-radius, -radius],
        [radius, radius],
      ],
      10,
    );
  }

  /** Across, up, and towards the eye. @param {Point} point */
  project(point) {
    const [x, y, z] = point.map((value, axis) => (value - this.#middle[axis]) * (axis === 2 ? this.#stretch : 1));
    const [across, away] = [
      x * Math.cos(eye.turn) + y * Math.sin(eye.turn),
      y * Math.cos(eye.turn) - x * Math.sin(eye.turn),
    ];
    return [
      across,
      away * Math.sin(eye.tilt) + z * Math.cos(eye.tilt),
      z * Math.sin(eye.tilt) - away * Math.cos(eye.tilt),
    ];
  }

  /** @param {Point} at */
  #handleAt(at) {
    const { handles = [], points = [] } = this.solid ?? {};
    return (
      handles[
        nearest(
          handles.map((node) => [this.project(points[node])]),
          at,
          10 / this.scale,
        )
      ] ?? -1
    );
  }

  /** @override @param {Point} at */
  click(at) {
    this.handle = this.#handleAt(at);
    this.onselect();
    this.redraw();
  }

  /** @override @param {Point} at */
  grab(at) {
    const [node, from] = [this.#handleAt(at), { ...eye }];
    if (node < 0 || !this.solid) {
      const move = (/** @type {Point} */ to) =>
        this.#look(from.turn - ((to[0] - at[0]) * this.scale) / 150, from.tilt - ((to[1] - at[1]) * this.scale) / 150);
      return { move, end() {} };
    }
    const start = this.solid.points[node][2];
    const height = (/** @type {Point} */ to) =>
      start + (to[1] - at[1]) / (this.#stretch * Math.max(Math.cos(eye.tilt), 0.2));
    this.click(at);
    return {
      move: (/** @type {Point} */ to) => this.onlift(node, height(to), false),
      end: (/** @type {boolean} */ moved, /** @type {Point} */ to) =>
        void (moved && this.onlift(node, height(to), true)),
    };
  }

  /** @override @param {Point} step */
  nudge([across, up]) {
    this.#look(eye.turn - 0.15 * Math.sign(across), eye.tilt - 0.15 * Math.sign(up));
  }

  /** @param {number} turn @param {number} tilt */
  #look(turn, tilt) {
    Object.assign(eye, { turn, tilt: Math.max(-1.57, Math.min(1.57, tilt)) });
    this.onturn();
  }

  /** @override @param {Pen} pen */
  paint(pen) {
    if (!this.solid) return;
    const { faces, lines, handles = [] } = this.solid;
    const seen = this.solid.points.map((point) => this.project(point));
    const placed = seen.map(this.place);
    const depth = (/** @type {number[]} */ ring) =>
      ring.reduce((sum, corner) => sum + seen[corner][2], 0) / ring.length;
    for (const [ring, color] of faces.toSorted(([a], [b]) => depth(a) - depth(b))) {
      const [a, b, c] = [0, 1, 2].map((third) => seen[ring[Math.floor((third * ring.length) / 3)]]);
      const normal = [0, 1, 2].map((axis) =>
        [1, 2]
          .map(
            (next) =>
              (b[(axis + next) % 3] - a[(axis + next) % 3]) * (c[(axis + 3 - next) % 3] - a[(axis + 3 - next) % 3]),
          )
          .reduce((p, q) => p - q),
      );
      const lit = Math.abs(0.5 * normal[1] - 0.3 * normal[0] + 0.8 * normal[2]) / (Math.hypot(...normal) || 1);
      const fill = `color-mix(in srgb, ${color} ${Math.round(48 - 38 * lit)}%, #ffffffb8)`;
      pen.lines([ring.map((corner) => placed[corner])], "#59616c", lines.length ? 0.2 : 0.6, false, fill);
    }
    for (const color of new Set(lines.map((line) => line[1]))) {
      const own = lines.filter((line) => line[1] === color).map(([run]) => run.map((corner) => placed[corner]));
      const [weight, hollow] = [lines.length > 300 ? 0.6 : 1, color === COLORS.compression];
      pen.lines(own, color, weight * (hollow ? 2.8 : 1.8), color === COLORS.zero);
      if (hollow) pen.lines(own, "white", weight * 0.9);
    }
    pen.dots(
      handles.map((node) => placed[node]),
      handles.length > 60 ? 2 : 4.5,
      COLORS.ink,
      "white",
    );
    if (handles.includes(this.handle)) pen.dots([placed[this.handle]], 6, COLORS.motion);
  }
}
