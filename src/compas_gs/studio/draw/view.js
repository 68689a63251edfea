/** The view in which form and forces are drawn and dragged. */
/** @import { Target, View } from "../types" */
import { checkbox, div, el, field, p, refill, select } from "../dom.js";
import { work } from "../work.js";
import { ForcePane } from "./force_pane.js";
import { FormPane } from "./form_pane.js";
import { inspector } from "./inspector.js";
import { live } from "./live.js";
import { memberTable, status } from "./members.js";

const TOOLS = { V: "Select", B: "Bar", P: "Pin", R: "Roller", L: "Load", X: "Delete" };
const KEY = "Tension is solid red and +, compression hollow blue and −, zero dashed.";
const KEYS =
  "In a diagram, the arrows move a cursor and Enter clicks. Shift and an arrow move what is selected. N, M and S step through nodes, members and spaces.";

export const form = new FormPane();
export const force = new ForcePane();
const [tools, words, fields, table, cases] = [div("row"), div("status"), div(""), div(""), div("")];
let fitted = -1;

function fit() {
  form.fitModel();
  force.fitFigure();
}

/** @param {string} tool */
function choose(tool) {
  Object.assign(form, { tool, from: null });
  form.canvas.style.cursor = tool === "Select" ? "default" : "crosshair";
  const buttons = Object.entries(TOOLS).map(([key, name]) =>
    el(
      "button",
      { ariaPressed: String(name === tool), ariaLabel: name, ariaKeyShortcuts: key, onclick: () => choose(name) },
      name,
      el("kbd", {}, key),
    ),
  );
  refill(tools, buttons);
  form.redraw();
}

function caseChoice() {
  const { loads = [], combinations = {} } = live.model;
  const names = [...new Set([...Object.keys(combinations), ...loads.map((load) => load.case ?? "default")])];
  const shown = work.case ?? "usual";
  const change = (/** @type {string} */ name) => work.set("reading", { case: name === "usual" ? null : name });
  return names.length > 1 ? [field("Load case", select(["usual", ...names], shown, change))] : [];
}

/** Selects the next of a kind, or with Shift the one before. @param {string} key @param {number} way */
function stepThrough(key, way) {
  const { model, figure } = live;
  const count =
    { N: model.nodes.length, S: figure?.points.length, M: model.bars.length + (model.loads?.length ?? 0) }[key] ?? 0;
  /** @type {Target[]} */
  const targets = Array.from({ length: count }, (_, index) =>
    key === "M" ? live.member(index) : { kind: key === "N" ? "node" : "space", index },
  );
  const at = targets.findIndex(({ kind, index }) => kind === live.selected?.kind && index === live.selected.index);
  if (count) live.point("selected", targets.at(at < 0 && way < 0 ? -1 : (at + way) % count) ?? null);
}

live.onchange = (settled) => {
  if (force.unscaled && live.figure && !live.dragging) force.fitFigure();
  form.redraw();
  force.redraw();
  table.style.visibility = live.dragging ? "hidden" : "";
  if (settled) {
    refill(words, status());
    // The keyboard has moved on by the next frame, so the field that it is then in keeps it.
    requestAnimationFrame(() => refill(fields, inspector(form, force)));
    refill(cases, caseChoice());
    if (!live.dragging) table.replaceChildren(...memberTable());
  }
  if (live.dragging) return;
  const lit = live.lit;
  for (const [member, row] of table.querySelectorAll("tbody tr").entries())
    row.classList.toggle("lit", lit.has(member));
};
words.role = "status";
choose("Select");

const snapping = checkbox("Grid", true, (on) => Object.assign(form, { snapping: on }));
const bar = div(
  "row bar",
  tools,
  snapping,
  el("button", { onclick: fit, ariaLabel: "Fit" }, "Fit", el("kbd", {}, "F")),
  cases,
  el("span", { className: "faint" }, KEY),
);

/** @type {View} */
export const drawView = {
  element: div(
    "panes",
    div("stage", bar, div("panes", form.element, force.element), words),
    el("aside", {}, fields, table, p(KEYS, "faint")),
  ),
  request: () =>
    live.model.bars.length
      ? live.request(work.now.model, live.figure || live.model.nodes[0].length === 3 ? "solve" : "form")
      : null,
  refresh() {
    const fresh = fitted !== work.opened;
    if (fresh) Object.assign(live, { good: null, details: null, selected: null });
    live.solve();
    if (fresh) fit();
    fitted = work.opened;
  },
  key(event) {
    const key = event.key.toUpperCase();
    if (key in TOOLS) choose(TOOLS[/** @type {keyof typeof TOOLS} */ (key)]);
    else if (key === "ESCAPE") choose(form.from ? form.tool : "Select");
    else if (key === "DELETE" || key === "BACKSPACE") form.remove(live.selected);
    else if (key === "F") fit();
    else if (["N", "M", "S"].includes(key)) stepThrough(key, event.shiftKey ? -1 : 1);
  },
};
