/** Changes to a model. Each gives a new one. */
/** @import { Free, Load, Model, Point, Support } from "../types" */

/** Keys that number the nodes or the bars in ways of their own, and so do not outlive a change of those. */
const NUMBERED = ["faces", "cells", "heights", "force_densities", "length_changes", "exploration"];

/** @param {Model} model @param {string[]} keys @returns {Model} */
const without = (model, keys) =>
  /** @type {Model} */ (Object.fromEntries(Object.entries(model).filter(([key]) => !keys.includes(key))));

/** A model whose bars are these, each with the EA and name of the old bar that it came from.
 * @param {Model} model @param {number[][]} bars @param {number[]} origins -1 for a new bar. @returns {Model} */
function withBars(model, bars, origins) {
  const next = { ...without(model, NUMBERED), bars };
  const [stiffness, names] = [model.EA, model.bar_names];
  const kept = (model.prescribed ?? []).map((entry) => ({ ...entry, bar: origins.indexOf(entry.bar) }));
  return {
    ...next,
    prescribed: kept.filter((entry) => entry.bar >= 0),
    ...(Array.isArray(stiffness) && { EA: origins.map((origin) => stiffness[origin] ?? stiffness[0]) }),
    ...(Array.isArray(names) && { bar_names: origins.map((origin) => names[origin] ?? "") }),
  };
}

/** Adds a node, which splits the bar that it lies on if one is named. @param {Model} model @param {Point} at */
export function addNode(model, at, bar = -1) {
  const [node, origins] = [model.nodes.length, model.bars.map((_, index) => index)];
  const grown = { ...model, nodes: [...model.nodes, at] };
  if (bar < 0) return withBars(grown, model.bars, origins);
  const [first, second] = model.bars[bar];
  return withBars(grown, [...model.bars.with(bar, [first, node]), [node, second]], [...origins, bar]);
}

/** The nodes on the line between two, in order and with those two. @param {Model} model @param {number[]} ends */
function nodesAlong({ nodes }, [first, second]) {
  const [[a, b], [c, d]] = [nodes[first], nodes[second]];
  const square = (c - a) ** 2 + (d - b) ** 2;
  const share = (/** @type {number} */ node) =>
    ((nodes[node][0] - a) * (c - a) + (nodes[node][1] - b) * (d - b)) / square;
  const aside = (/** @type {number} */ node) =>
    Math.abs((nodes[node][0] - a) * (d - b) - (nodes[node][1] - b) * (c - a)) / square;
  const inner = [...nodes.keys()].filter((node) => aside(node) < 1e-9 && Math.abs(share(node) - 0.5) < 0.5 - 1e-9);
  return [first, ...inner.sort((one, other) => share(one) - share(other)), second];
}

/** A bar is joined to each node that it passes through. @param {Model} model @param {number} first @param {number} second */
export function addBar(model, first, second) {
  const run = first === second ? [] : nodesAlong(model, [first, second]);
  const parts = run.slice(1).map((node, index) => [run[index], node]);
  const fresh = parts.filter(([a, b]) => !model.bars.some((bar) => bar.includes(a) && bar.includes(b)));
  return fresh.length
    ? withBars(model, [...model.bars, ...fresh], [...model.bars.keys(), ...fresh.map(() => -1)])
    : model;
}

/** A node that was dropped on another becomes that one. @param {Model} model @param {number} node @returns {Model} */
export function joined(model, node) {
  const other = model.nodes.findIndex((at, index) => index !== node && String(at) === String(model.nodes[node]));
  if (other < 0) return model;
  const renamed = (/** @type {number} */ end) => (end === node ? other : end);
  const bars = model.bars.map((bar) => bar.map(renamed));
  const held = model.supports?.some((support) => support.node === other);
  const merged = {
    ...model,
    bars,
    loads: (model.loads ?? []).map((load) => ({ ...load, node: renamed(load.node) })),
    supports: (model.supports ?? []).map((support) => (held ? support : { ...support, node: renamed(support.node) })),
  };
  return removeBars(
    merged,
    ([a, b], index) => a === b || bars.findIndex((bar) => bar.includes(a) && bar.includes(b)) < index,
  );
}

/** Removes bars, and the nodes that are left without any. @param {Model} model @param {(bar: number[], index: number) => boolean} goes */
export function removeBars(model, goes) {
  const origins = [...model.bars.keys()].filter((index) => !goes(model.bars[index], index));
  const used = [...new Set(origins.flatMap((index) => model.bars[index]))].sort((a, b) => a - b);
  const numbers = new Map(used.map((old, node) => [old, node]));
  /** @type {<Entry extends {node: number}>(entries: Entry[]) => Entry[]} */
  const renumbered = (entries) =>
    entries.flatMap((entry) => (numbers.has(entry.node) ? [{ ...entry, node: Number(numbers.get(entry.node)) }] : []));
  const bars = origins.map((index) => model.bars[index].map((node) => Number(numbers.get(node))));
  const { straight: _, ...design } = /** @type {Record<string, unknown>} */ (model.design ?? {});
  return withLoads(
    {
      ...withBars(model, bars, origins),
      nodes: used.map((node) => model.nodes[node]),
      supports: renumbered(model.supports ?? []),
      ...(model.free && { free: renumbered(model.free) }),
      ...(model.design !== undefined && { design }),
    },
    renumbered(model.loads ?? []),
  );
}

/** @param {Model} model @param {number} node @param {Point} at @returns {Model} */
export const moveNode = (model, node, at) => ({ ...model, nodes: model.nodes.with(node, at) });

/** @param {Model} model @param {number} node @param {Omit<Support, "node"> | null} support @returns {Model} */
export function setSupport(model, node, support) {
  const others = (model.supports ?? []).filter((entry) => entry.node !== node);
  return { ...model, supports: support ? [...others, { node, ...support }] : others };
}

/** The combinations lose the cases that no load has any more. @param {Model} model @param {Load[]} loads @returns {Model} */
export function withLoads(model, loads) {
  const cases = loads.map((load) => load.case ?? "default");
  const combinations = Object.entries(model.combinations ?? {})
    .map(([name, factors]) => [
      name,
      Object.fromEntries(Object.entries(factors).filter(([key]) => cases.includes(key))),
    ])
    .filter(([, factors]) => Object.keys(factors).length);
  return { ...model, loads, combinations: Object.fromEntries(combinations) };
}

/** @param {Model} model @param {number} index @param {Point} force */
export function setLoad(model, index, force) {
  const { direction: _, length: __, ...load } = (model.loads ?? [])[index];
  return withLoads(model, (model.loads ?? []).with(index, { ...load, force }));
}

/** @param {Model} model @param {number} bar @param {number | null} force @returns {Model} */
export function prescribe(model, bar, force) {
  const others = (model.prescribed ?? []).filter((entry) => entry.bar !== bar);
  return { ...model, prescribed: force === null ? others : [...others, { bar, force }] };
}

/** How nodes may move when the forces are dragged: as the model says, or else by the defaults of `edit`.
 * @param {Model} model @returns {Free[]} */
export function freedoms(model) {
  const unheld = [...model.nodes.keys()].filter((node) => !model.supports?.some((support) => support.node === node));
  const line = (/** @type {number} */ node) =>
    model.loads
      ?.map((load) => (load.node === node ? (load.force ?? load.direction) : undefined))
      .find((way) => way?.some(Boolean));
  const loaded = (/** @type {number} */ node) => model.loads?.some((load) => load.node === node);
  return (
    model.free ??
    unheld.map((node) => ({ node, ...(line(node) && { along: line(node) }), ...(loaded(node) && { edit_only: true }) }))
  );
}
