/** The fields for exact values of what is selected. */
/** @import { Model, Point } from "../types" */
/** @import { ForcePane } from "./force_pane.js" */
/** @import { FormPane } from "./form_pane.js" */
import { button, checkbox, el, field, numberField, p, select, short } from "../dom.js";
import { work } from "../work.js";
import * as edits from "./edits.js";
import { live } from "./live.js";

/** @type {Record<string, Point | undefined>} */
const WAYS = { "any way": undefined, "along x": [1, 0], "along y": [0, 1] };

/** @param {string} name @param {Point} vector @param {(vector: Point) => void} change */
const pair = (name, vector, change) =>
  [0, 1].map((axis) => numberField(name + "xy"[axis], vector[axis], (value) => change(vector.with(axis, value ?? 0))));

/** @param {Model} model @param {number} node */
function nodeFields(model, node) {
  const [support, free] = [model.supports?.find((entry) => entry.node === node), edits.freedoms(model)];
  const along = free.find((entry) => entry.node === node);
  const way = !along
    ? "not at all"
    : !along.along
      ? "any way"
      : !along.along[1]
        ? "along x"
        : !along.along[0]
          ? "along y"
          : "along its line";
  const setType = (/** @type {string} */ type) =>
    work.edit(
      edits.setSupport(model, node, type === "none" ? null : { type, ...(type !== "pin" && { direction: [0, 1] }) }),
    );
  const setWay = (/** @type {string} */ chosen) => {
    const others = free.filter((entry) => entry.node !== node);
    work.edit({
      ...model,
      free: chosen === "not at all" ? others : [...others, { node, ...(WAYS[chosen] && { along: WAYS[chosen] }) }],
    });
  };
  const turn = (/** @type {number | null} */ degrees) => {
    const direction = [Math.cos, Math.sin].map((part) => Number(part(((degrees ?? 90) * Math.PI) / 180).toFixed(15)));
    work.edit(edits.setSupport(model, node, { type: support?.type ?? "roller", direction }));
  };
  const line = support?.direction;
  return [
    ...pair("", model.nodes[node], (at) => work.edit(edits.moveNode(model, node, at))),
    field(
      "Support",
      select(
        [...new Set(["none", "pin", "roller", "column", support?.type ?? "none"])],
        support?.type ?? "none",
        setType,
      ),
    ),
    ...(line ? [numberField("Reaction angle", (Math.atan2(line[1], line[0]) * 180) / Math.PI, turn)] : []),
    field(
      "May move",
      select([...new Set([...Object.keys(WAYS), "not at all", way])], way, setWay),
      "When the forces are dragged, or the shape is optimised.",
    ),
  ];
}

/** @param {Model} model @param {number} bar */
function barFields(model, bar) {
  const [given, force] = [model.prescribed?.find((entry) => entry.bar === bar), live.figure?.forces[bar]];
  const open = live.details?.selfStresses && live.figure ? live.details.independent : [];
  const advice = open.length
    ? `Bars that can be chosen: ${open.join(", ")}.`
    : "Only an indeterminate structure has a force to choose.";
  return [
    p(`From node ${model.bars[bar].join(" to ")}.${force === undefined ? "" : ` Force: ${short(force, 6)}.`}`),
    numberField("Prescribed force", given?.force, (value) => work.edit(edits.prescribe(model, bar, value))),
    p(`This makes it an independent edge. ${advice}`, "faint"),
  ];
}

/** @param {Model} model @param {number} index */
function loadFields(model, index) {
  const loads = model.loads ?? [];
  const cases = [...new Set(loads.map((load) => load.case ?? "default"))];
  const move = (/** @type {string} */ name) =>
    work.edit(edits.withLoads(model, loads.with(index, { ...loads[index], case: name })));
  return [
    ...pair("F", loads[index].force ?? [0, 0], (vector) => work.edit(edits.setLoad(model, index, vector))),
    ...(cases.length > 1 ? [field("Case", select(cases, loads[index].case ?? "default", move))] : []),
  ];
}

/** @param {FormPane} form @param {ForcePane} force */
export function inspector(form, force) {
  const [model, target] = [work.now.model, live.selected];
  const lists = {
    node: model.nodes,
    bar: model.bars,
    load: model.loads,
    reaction: model.supports,
    space: live.figure?.points,
  };
  if (!target || !lists[target.kind]?.[target.index])
    return [
      el("h2", {}, "Nothing is selected"),
      p("Click a node, a bar, a load or a point of the force diagram to type its values.", "faint"),
    ];
  const { kind, index } = target;
  const fields = {
    node: () => nodeFields(model, index),
    reaction: () => nodeFields(model, (model.supports ?? [])[index].node),
    bar: () => barFields(model, index),
    load: () => loadFields(model, index),
    space: () => [
      ...pair("", live.figure?.points[index] ?? [0, 0], (at) => force.pull(index, at, true)),
      checkbox("Loads may change", Boolean(work.now.options.edit?.free_loads), (free_loads) =>
        work.set("edit", { free_loads }),
      ),
    ],
  }[kind]();
  const name =
    kind === "space" ? `Point ${live.details?.letters[index]}` : `${kind[0].toUpperCase()}${kind.slice(1)} ${index}`;
  return [
    el("h2", {}, name),
    ...fields,
    ...(kind === "space" ? [] : [button(`Delete ${kind}`, () => form.remove(target))]),
  ];
}
