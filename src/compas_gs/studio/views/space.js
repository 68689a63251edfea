/** Two orbiting panes: stress functions, force polyhedra, shells and Rankine's cells. */
/** @import { Solid, View } from "../types" */
import { button, div, field, numberField, p, refill, select } from "../dom.js";
import { Newest, operate } from "../server.js";
import { work } from "../work.js";
import { OrbitPane } from "./orbit.js";

const SPATIAL = ["airy", "shell", "rankine", "solve", "vault", "stress-field", "yield-lines"];
export const panes = [new OrbitPane("First solid"), new OrbitPane("Second solid")];
const [bar, words, calls, names] = [div("row bar"), div("status"), new Newest(), ["", ""]];
/** @type {Solid[]} */
let solids = [];
let [framed, lifting] = ["", false];

function operation() {
  const { command, model } = work.now;
  const usual = model.nodes[0]?.length === 3 ? "solve" : "airy";
  return SPATIAL.includes(command) && command !== "solve" ? command : usual;
}

const lifts = () => /** @type {Record<string, number>} */ (work.now.options[operation()]?.lifts ?? {});

/** @param {boolean} fit */
function show(fit) {
  for (const [side, pane] of panes.entries()) {
    pane.solid = solids.find(({ name }) => name === names[side]) ?? solids[Math.min(side, solids.length - 1)] ?? null;
    const choose = (/** @type {string} */ name) => {
      names[side] = name;
      show(true);
    };
    const choice = Object.assign(
      select(
        solids.map(({ name }) => name),
        pane.solid?.name ?? "",
        choose,
      ),
      { ariaLabel: pane.canvas.ariaLabel },
    );
    if (!lifting) refill(pane.caption, solids.length ? [choice] : []);
    if (fit || (pane.solid?.heights && !pane.solid.handles)) pane.frame();
    pane.redraw();
  }
  if (!lifting) controls();
}

function controls() {
  const pane = panes.find(({ solid }) => solid?.handles?.length);
  const handles = pane?.solid?.handles ?? [];
  const choose = (/** @type {string} */ node) => {
    Object.assign(pane ?? {}, { handle: Number(node) });
    show(false);
  };
  const sculpting = pane?.solid && [
    field("Node", select(handles.map(String), String(pane.handle), choose)),
    ...(handles.includes(pane.handle)
      ? [
          numberField(
            "Height",
            pane.solid.points[pane.handle][2],
            (height) => height === null || lift(pane.handle, height, true),
          ),
        ]
      : []),
    button("Undo all sculpting", () => work.set(operation(), { lifts: null })),
  ];
  const hint = `Drag, or press Shift and an arrow, to turn.${sculpting ? " Drag a dot to sculpt." : ""}`;
  refill(bar, [
    field(
      "Operation",
      select(SPATIAL, operation(), (command) => work.commit({ command })),
    ),
    ...(sculpting ?? []),
    p(hint, "faint"),
  ]);
}

/** @param {Record<string, unknown>} more */
function load(more, sameEra = false) {
  const key = `${work.opened} ${operation()}`;
  calls.send(
    () => operate(work.request(operation(), more), ["studio.solids", "report"]),
    (reply) => {
      const paragraphs = reply.report.filter(
        (/** @type {string[]} */ block) =>
          block.length === 2 && block[1] !== "title" && !/^(These are the|Only the first)/.test(block[0]),
      );
      solids = reply["studio.solids"];
      words.replaceChildren(...paragraphs.map((/** @type {string[]} */ [text, tone]) => p(text, tone)));
      show(framed !== key);
      framed = key;
    },
    (failure) => {
      words.replaceChildren(p(failure.message, "problem"));
      solids = lifting ? solids : [];
      show(false);
    },
    sameEra,
  );
}

/** @param {number} node @param {number} height @param {boolean} last */
function lift(node, height, last) {
  const more = { lifts: { ...(Array.isArray(lifts()) ? {} : lifts()), [node]: height } };
  if (last) return work.set(operation(), more);
  load(more, lifting);
  lifting = true;
}

for (const pane of panes) {
  Object.assign(pane, { onlift: lift, onselect: controls, onturn: () => panes.map((each) => each.redraw()) });
}

/** @type {View} */
export const spaceView = {
  element: div("stage", bar, div("panes", ...panes.map((pane) => pane.element)), words),
  request: () => work.request(operation()),
  refresh() {
    lifting = false;
    load({});
  },
};
