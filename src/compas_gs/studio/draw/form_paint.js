/** Paints the form diagram. */
/** @import { Point } from "../types" */
/** @import { Pen } from "../paint.js" */
/** @import { FormPane } from "./form_pane.js" */
import { short } from "../dom.js";
import { boundsOf, COLORS, peakOf, senseOf } from "../paint.js";
import { live } from "./live.js";

const LABELLED = 34;

/** @param {Pen} pen @param {FormPane} pane */
export function paintForm(pen, pane) {
  const [{ model, figure }, lit, place] = [live, live.lit, pane.place];
  const nodes = model.nodes.map(place);
  const bars = model.bars.map(([a, b]) => [nodes[a], nodes[b]]);
  const lengths = bars.map(([[a, b], [c, d]]) => Math.hypot(c - a, d - b));
  const roomy = lengths.reduce((sum, length) => sum + length, 0) >= LABELLED * bars.length;
  const loads = pane.loadArrows().map((arrow) => arrow.map(place));
  const reactions = (model.supports ?? []).map((support, index) =>
    reactionArrow(nodes[support.node], figure?.reactions[index]),
  );
  paintGrid(pen, pane);
  pen.lines(
    [...bars, ...loads, ...reactions].filter((_, member) => lit.has(member)),
    COLORS.glow,
    13,
  );
  if (figure) pen.members(bars, figure.forces, roomy ? 4 : 1);
  else pen.lines(bars, COLORS.ink, 1.6);
  for (const support of model.supports ?? [])
    pen.lines(symbol(nodes[support.node], support.type, support.direction), COLORS.ink);
  const idle = loads.filter((_, index) => figure && !figure.loads[index].some(Boolean));
  const acting = loads.filter((_, index) => !figure || figure.loads[index].some(Boolean));
  pen.lines(idle, COLORS.zero, 1, true);
  pen.arrows([...acting, ...reactions.filter((arrow) => arrow.length)], COLORS.external, roomy ? 1.8 : 0.8);
  paintMotion(pen, pane);
  if (!roomy) return;
  pen.dots(
    loads.map(([tail]) => tail),
    3.5,
    COLORS.external,
    "white",
  );
  pen.dots(nodes, 4, COLORS.ink, "white");
  for (const target of [live.hovered, live.selected])
    if (target?.kind === "node" && nodes[target.index]) pen.dots([nodes[target.index]], 6, COLORS.motion);
  for (const [index, [[x, y], tip]] of loads.entries()) {
    const force = figure?.loads[index] ?? model.loads?.[index].force;
    if (force?.some(Boolean))
      pen.text(
        short(Math.hypot(...force), 3),
        [
          [x, y + (y > tip[1] ? 13 : -13)],
          [x + 18, y],
        ],
        COLORS.external,
      );
  }
  if (!figure) return;
  for (const [index, [tail, tip]] of reactions.entries()) {
    if (tail)
      pen.text(
        short(Math.hypot(...figure.reactions[index]), 3),
        [tail.map((value, axis) => 1.4 * value - 0.4 * tip[axis])],
        COLORS.external,
      );
  }
  const middles = bars.map(([[a, b], [c, d]]) => [(a + c) / 2, (b + d) / 2]);
  const crossed = (/** @type {number} */ bar) =>
    middles.some(([x, y], other) => other !== bar && Math.hypot(x - middles[bar][0], y - middles[bar][1]) < 12);
  for (const [index, [[a, b], [c, d]]] of bars.entries()) {
    const [force, given] = [figure.forces[index], model.prescribed?.some((entry) => entry.bar === index)];
    const text = `${force > 0 ? "+" : ""}${short(force, 3)}`;
    if (lengths[index] > 1.6 * LABELLED)
      pen.text(
        given ? `[${text}]` : text,
        (crossed(index) ? [0.3, 0.7] : [0.5, 0.35, 0.65]).map((share) => [a + share * (c - a), b + share * (d - b)]),
        COLORS[senseOf(force)],
        given ? "bold" : "",
      );
  }
  for (const [index, spot] of pane.spots().entries()) {
    if (live.hovered?.kind === "space" && live.hovered.index === index) pen.dots([place(spot)], 11, COLORS.glow);
    pen.text(
      live.details?.letters[index] ?? "",
      [0, -12, 12].map((up) => [place(spot)[0], place(spot)[1] + up]),
      COLORS.ink,
      "italic",
    );
  }
}

/** @param {Pen} pen @param {FormPane} pane */
function paintGrid(pen, pane) {
  const [[width, height], gap] = [pane.size, pane.step * pane.scale];
  const [left, top] = pane.place([0, 0]).map((pixel) => Math.round(pixel % gap));
  const every = (/** @type {number} */ start, /** @type {number} */ room) =>
    Array.from({ length: room / gap + 2 }, (_, index) => Math.round(start + index * gap));
  pen.context.fillStyle = "#f0f2f5";
  for (const x of every(left, width)) pen.context.fillRect(x, 0, 1, height);
  for (const y of every(top, height)) pen.context.fillRect(0, y, width, 1);
}

/** It points at the support, from beyond its symbol. @param {Point} node @param {Point | undefined} force */
function reactionArrow([x, y], force) {
  const size = force ? Math.hypot(...force) : 0;
  if (!force || size <= 1e-9 * peakOf(live.figure?.forces ?? [])) return [];
  return [58, 26].map((gap) => [x - (gap * force[0]) / size, y + (gap * force[1]) / size]);
}

/** @param {Point} node @param {string} type @param {Point} [direction] */
function symbol([x, y], type, direction = [0, 1]) {
  const size = Math.hypot(...direction) * (direction[1] < 0 ? -1 : 1);
  const [u, v] = [direction[0] / size, direction[1] / size];
  const strokes = [
    [
      [0, 0],
      [-9, 15],
      [9, 15],
      [0, 0],
    ],
    [
      [-14, 15],
      [14, 15],
    ],
  ];
  if (type === "pin")
    strokes.push(
      ...[-9, -3, 3, 9, 14].map((across) => [
        [across, 15],
        [across - 4, 20],
      ]),
    );
  else
    strokes.push([
      [-14, 20],
      [14, 20],
    ]);
  return (
    type === "leaf"
      ? [
          [
            [0, 0],
            [0, 24],
          ],
        ]
      : strokes
  ).map((stroke) => stroke.map(([a, b]) => [x + a * v - b * u, y + a * u + b * v]));
}

/** The mechanism that the loads drive swings to and fro. @param {Pen} pen @param {FormPane} pane */
function paintMotion(pen, pane) {
  const [{ model }, motion, place] = [live, live.failure?.displacements, pane.place];
  if (motion?.length !== model.nodes.length) return;
  const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const [low, high] = boundsOf(model.nodes);
  const reach =
    0.05 * Math.hypot(high[0] - low[0], high[1] - low[1]) * (still ? 1 : 0.5 + 0.5 * Math.sin(performance.now() / 300));
  const moved = model.nodes.map(([x, y], node) => place([x + reach * motion[node][0], y + reach * motion[node][1]]));
  pen.lines(
    model.bars.map(([a, b]) => [moved[a], moved[b]]),
    COLORS.motion,
    2,
    true,
  );
  if (!still) pane.redraw();
}
