/** The force diagram. Its points can be dragged, and the form follows. */
/** @import { Figure, Point, Target } from "../types" */
/** @import { Pen } from "../paint.js" */
import { COLORS, roundUp } from "../paint.js";
import { nearest, Pane } from "../pane.js";
import { live } from "./live.js";

export class ForcePane extends Pane {
  /** Whether the scale is still to be chosen, by the first forces that come. */
  unscaled = true;

  constructor() {
    super("Force diagram");
  }

  fitFigure() {
    const points = live.figure?.points ?? [];
    this.unscaled = !(
      this.size[0] &&
      points.some((point) => point.some(Boolean)) &&
      (live.model.loads?.length || live.model.prescribed?.length)
    );
    if (points.some((point) => point.some(Boolean))) this.fit(points, 75);
  }

  /** @param {Point} at @returns {Target | null} */
  pick(at) {
    const { points = [], edges = [] } = live.figure ?? {};
    const point = nearest(
      points.map((place) => [place]),
      at,
      10 / this.scale,
    );
    const edge = nearest(
      edges.map(([a, b]) => [points[a], points[b]]),
      at,
      8 / this.scale,
    );
    return point >= 0 ? { kind: "space", index: point } : edge >= 0 ? live.member(edges[edge][2]) : null;
  }

  /** @override @param {Point | null} at */
  hover(at) {
    live.point("hovered", at && this.pick(at));
  }

  /** @override @param {Point} at */
  click(at) {
    live.point("selected", this.pick(at));
  }

  /** A solution has one point at the origin. If that one was moved, the view moves so that nothing seems to.
   * @param {number} point @param {Point} at @param {boolean} last */
  pull(point, at, last) {
    const origin = live.figure?.points.findIndex((place) => !place.some(Boolean)) ?? -1;
    this.origin = live.dragging ? this.origin : origin;
    live.pull(point, at, last, (/** @type {Figure} */ figure) => {
      const shift = figure.points[this.origin] ?? [0, 0];
      this.centre = this.centre.map((value, axis) => value - shift[axis]);
      figure.points = figure.points.map((place) => place.map((value, axis) => value - shift[axis]));
    });
  }
  origin = -1;

  /** @override @param {Point} at */
  grab(at) {
    const target = this.pick(at);
    if (target?.kind !== "space") return null;
    const [start, step] = [(live.figure?.points ?? [])[target.index], roundUp(1 / this.scale)];
    // A drag that is nearly level or upright is taken as exactly so, since many points can move in no other way.
    const snapped = (/** @type {Point} */ to) =>
      to.map((value, axis) =>
        Math.abs(value - at[axis]) * this.scale < 8 ? start[axis] : Math.round(value / step) * step,
      );
    live.point("selected", target);
    return {
      move: (/** @type {Point} */ to) => this.pull(target.index, snapped(to), false),
      end: (/** @type {boolean} */ moved, /** @type {Point} */ to) =>
        void (moved && this.pull(target.index, snapped(to), true)),
    };
  }

  /** @override @param {Point} step */
  nudge(step) {
    const [target, figure] = [live.selected, live.figure];
    if (target?.kind === "space" && figure)
      this.pull(
        target.index,
        figure.points[target.index].map((value, axis) => value + step[axis]),
        true,
      );
  }

  /** @override @param {Pen} pen */
  paint(pen) {
    const stale = Boolean(live.good && live.failure);
    const caption = stale ? "Force diagram of the last good state" : "Force diagram";
    if (this.caption.textContent !== caption) this.caption.textContent = caption;
    if (!live.good) return;
    const [{ model, figure }, lit] = [live.good, live.figure ? live.lit : new Set()];
    const points = figure.points.map(this.place);
    const ends = (/** @type {number[]} */ [a, b]) => [points[a], points[b]];
    const [bars, few] = [figure.edges.filter((edge) => edge[2] < model.bars.length), points.length <= 80];
    const outer = figure.edges.slice(bars.length);
    const aside = (/** @type {number[]} */ edge) =>
      ends(edge).map(([x, y]) => [x + (live.member(edge[2], model).kind === "reaction" ? 8 : 0), y]);
    pen.context.globalAlpha = live.figure ? 1 : 0.3;
    pen.lines(figure.edges.filter((edge) => lit.has(edge[2])).map(ends), COLORS.glow, 13);
    if (few)
      pen.members(
        bars.map(ends),
        bars.map((edge) => figure.forces[edge[2]]),
        1,
      );
    else
      for (const sign of [1, -1])
        pen.lines(
          bars.filter((edge) => sign * figure.forces[edge[2]] > 0).map(ends),
          sign > 0 ? COLORS.tension : COLORS.compression,
        );
    pen.arrows(outer.map(aside), COLORS.external, few ? 1.8 : 1);
    if (few) this.#label(pen, points);
    this.scaleBar(pen, model.units?.force ?? "");
    pen.context.globalAlpha = 1;
  }

  /** @param {Pen} pen @param {Point[]} points */
  #label(pen, points) {
    /** @type {Map<string, number[]>} */
    const groups = new Map();
    for (const [index, point] of points.entries()) {
      const key = point.map((pixel) => Math.round(pixel / 4)).join();
      groups.set(key, [...(groups.get(key) ?? []), index]);
    }
    pen.dots(points, 3.5, COLORS.ink);
    for (const target of [live.hovered, live.selected])
      if (target?.kind === "space" && points[target.index]) pen.dots([points[target.index]], 6, COLORS.motion);
    for (const group of groups.values()) {
      const [text, [x, y]] = [
        group
          .slice(0, 4)
          .map((index) => live.details?.letters[index])
          .join(", "),
        points[group[0]],
      ];
      pen.text(
        text,
        [-1, 1].flatMap((side) => [-10, 10].map((up) => [x + side * (9 + 3 * text.length), y + up])),
        COLORS.ink,
        "italic",
      );
    }
  }
}
