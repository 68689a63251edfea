/** The form diagram: picking, snapping, and what each tool does. */
/** @import { Model, Point, Target } from "../types" */
/** @import { Pen } from "../paint.js" */
import { COLORS, peakOf, roundUp } from "../paint.js";
import { foot, nearest, Pane } from "../pane.js";
import { work } from "../work.js";
import * as edits from "./edits.js";
import { paintForm } from "./form_paint.js";
import { live } from "./live.js";

const REACH = 10;

/** @param {number} value @param {number} step */
const rounded = (value, step) => Number((Math.round(value / step) * step).toPrecision(12));

export class FormPane extends Pane {
  tool = "Select";
  snapping = true;
  /** The force of a load that is drawn 50 pixels long. */
  loadSize = 10;
  /** Where the bar that is being drawn starts. @type {Point | null} */
  from = null;

  constructor() {
    super("Form diagram", "wide");
  }

  fitModel() {
    this.loadSize = peakOf((live.model.loads ?? []).map((load) => Math.hypot(...(load.force ?? [0])))) || 10;
    if (live.model.nodes.length) this.fit(live.model.nodes, 85);
    else Object.assign(this, { centre: [6, 2], scale: 40 });
  }

  /** Each load from its tail to its node, as long as it is large. */
  loadArrows() {
    return (live.model.loads ?? []).map((load) => {
      const [force, node] = [load.force ?? load.direction ?? [0, 0], live.model.nodes[load.node]];
      const share = 50 / this.scale / (load.force ? this.loadSize : Math.hypot(...force));
      return [node.map((value, axis) => value - share * force[axis]), node];
    });
  }

  /** Where the letter of each space is. */
  spots() {
    const spots = live.figure && !live.dragging ? (live.details?.spots ?? []) : [];
    return spots.map(([x, y, u, v]) => [x + (28 * u) / this.scale, y + (28 * v) / this.scale]);
  }

  /** @param {Point} at @returns {Target | null} */
  pick(at) {
    const { nodes, bars } = live.model;
    /** @type {[Target["kind"], Point[][]][]} */
    const kinds = [
      ["node", nodes.map((node) => [node])],
      ["load", this.loadArrows().map(([tail]) => [tail])],
      ["space", this.spots().map((spot) => [spot])],
      ["bar", bars.map((bar) => bar.map((node) => nodes[node]))],
      ["load", this.loadArrows()],
    ];
    const found = kinds.map(([kind, lines]) => ({ kind, index: nearest(lines, at, REACH / this.scale) }));
    return found.find(({ index }) => index >= 0) ?? null;
  }

  /** @param {Point} at */
  onGrid(at) {
    return at.map((value) => rounded(value, this.snapping ? this.step : roundUp(0.1 / this.scale)));
  }

  /** The model with a node at a place, and that node: one that is there, one on a bar, or one on the grid.
   * @param {Model} model @param {Point} at @returns {[Model, number]} */
  snap(model, at) {
    const [points, lines] = [
      model.nodes.map((node) => [node]),
      model.bars.map((bar) => bar.map((node) => model.nodes[node])),
    ];
    const node = Math.max(nearest(points, at, REACH / this.scale), nearest(points, this.onGrid(at), 1 / this.scale));
    if (node >= 0) return [model, node];
    const bar = Math.max(
      nearest(lines, at, (0.6 * REACH) / this.scale),
      nearest(lines, this.onGrid(at), 0.01 / this.scale),
    );
    return [
      edits.addNode(model, bar < 0 ? this.onGrid(at) : foot(lines[bar], this.onGrid(at)), bar),
      model.nodes.length,
    ];
  }

  /** @override @param {Point | null} at */
  hover(at) {
    live.point("hovered", at && this.pick(at));
  }

  /** @override @param {Point} at */
  grab(at) {
    const [target, model] = [this.pick(at), work.now.model];
    if (model.nodes[0]?.length === 3) return null;
    if (this.tool === "Bar") {
      const end = (/** @type {boolean} */ moved, /** @type {Point} */ to) => {
        if (moved) this.#drawTo(to, false);
      };
      return { move: () => this.#startBar(at), end };
    }
    if (this.tool !== "Select" || !(target?.kind === "node" || target?.kind === "load")) return null;
    /** @param {Point} to */
    const changed = (to) => {
      if (target.kind === "node") return edits.moveNode(model, target.index, this.onGrid(to));
      const node = model.nodes[(model.loads ?? [])[target.index].node];
      const force = node.map((value, axis) => ((value - to[axis]) * this.scale * this.loadSize) / 50);
      return edits.setLoad(
        model,
        target.index,
        force.map((value) => rounded(value, roundUp(this.loadSize / (this.snapping ? 10 : 1000)))),
      );
    };
    live.point("selected", target);
    return {
      move: (/** @type {Point} */ to) => live.preview(changed(to)),
      end: (/** @type {boolean} */ moved, /** @type {Point} */ to) =>
        void (moved && work.edit(target.kind === "node" ? edits.joined(changed(to), target.index) : changed(to))),
    };
  }

  /** @param {Point} at */
  #startBar(at) {
    this.from ??= at;
    this.redraw();
  }

  /** @param {Point} to @param {boolean} goOn */
  #drawTo(to, goOn) {
    const [begun, first] = this.snap(work.now.model, this.from ?? to);
    const [ended, second] = this.snap(begun, to);
    const model = edits.addBar(ended, first, second);
    this.from = first === second || !goOn ? null : model.nodes[second];
    if (model !== ended) work.edit(model);
    this.redraw();
  }

  /** @override @param {Point} at */
  click(at) {
    const target = this.pick(at);
    if (work.now.model.nodes[0]?.length === 3) return;
    if (this.tool === "Bar") return this.from ? this.#drawTo(at, true) : this.#startBar(at);
    if (this.tool === "Select") return live.point("selected", target);
    if (this.tool === "Delete") return this.remove(target);
    if (target?.kind !== "node" && target?.kind !== "bar") return;
    const [model, node] = this.snap(work.now.model, at);
    const acting = (model.loads ?? []).filter((_, index) => live.figure?.loads[index]?.some(Boolean));
    const shown = (acting[0] ?? model.loads?.[0])?.case;
    const loads = [...(model.loads ?? []), { node, force: [0, -this.loadSize], ...(shown && { case: shown }) }];
    live.selected = this.tool === "Load" ? { kind: "load", index: loads.length - 1 } : { kind: "node", index: node };
    const support = this.tool === "Pin" ? { type: "pin" } : { type: "roller", direction: [0, 1] };
    if (model.bars.some((bar) => bar.includes(node)))
      work.edit(this.tool === "Load" ? edits.withLoads(model, loads) : edits.setSupport(model, node, support));
  }

  /** @param {Target | null} target */
  remove(target) {
    const model = work.now.model;
    if (!target || target.kind === "space" || model.nodes[0].length === 3) return;
    live.selected = null;
    if (target.kind === "load") work.edit(edits.withLoads(model, (model.loads ?? []).toSpliced(target.index, 1)));
    else if (target.kind === "reaction") work.edit({ ...model, supports: model.supports?.toSpliced(target.index, 1) });
    else
      work.edit(
        edits.removeBars(model, (bar, index) =>
          target.kind === "bar" ? index === target.index : bar.includes(target.index),
        ),
      );
  }

  /** @override @param {Point} step */
  nudge(step) {
    const [target, model] = [live.selected, work.now.model];
    if (target?.kind !== "node" || model.nodes[0].length === 3) return;
    work.edit(
      edits.moveNode(
        model,
        target.index,
        model.nodes[target.index].map((value, axis) => Number((value + step[axis]).toPrecision(12))),
      ),
    );
  }

  /** @override @param {Pen} pen */
  paint(pen) {
    if (live.model.nodes[0]?.length === 3) return;
    paintForm(pen, this);
    if (this.tool === "Bar" && this.cursor) {
      const ends = [this.from ?? this.cursor, this.cursor]
        .map((at) => this.snap(live.model, at))
        .map(([model, node]) => this.place(model.nodes[node]));
      pen.lines([ends], COLORS.motion, 1.6);
      pen.dots(ends, 3.5, COLORS.motion);
    }
    this.scaleBar(pen, live.model.units?.length ?? "");
  }
}
