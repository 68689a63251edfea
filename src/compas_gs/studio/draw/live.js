/** The structure as it is shown while it is drawn and dragged, with its latest forces. */
/** @import { Details, Failure, Figure, Model, Note, Point, Request, Target } from "../types" */
import { Newest, operate } from "../server.js";
import { work } from "../work.js";

class Live {
  model = work.now.model;
  /** The last state that was in equilibrium. @type {{ model: Model, figure: Figure } | null} */
  good = null;
  /** @type {Details | null} */
  details = null;
  /** Why the model has no forces. @type {Failure | null} */
  failure = null;
  /** Why a drag of the forces cannot be followed. */
  conflict = "";
  /** A shape nearby that is in equilibrium. @type {Model | null} */
  correction = null;
  /** What was said of each form that a drag of the forces or a correction gave. @type {WeakMap<Model, Note[]>} */
  #remarks = new WeakMap();
  /** @type {Target | null} */
  hovered = null;
  /** @type {Target | null} */
  selected = null;
  dragging = false;
  /** Called with true when more than the pictures has changed. @type {(settled: boolean) => void} */
  onchange = () => {};
  #calls = new Newest();

  /** The forces of the model that is shown. Null while they are not known. */
  get figure() {
    return this.good?.model === this.model ? this.good.figure : null;
  }

  /** The stability of the model that is shown, and how it misses what was asked, if it came from an edit. */
  get remarks() {
    return this.#remarks.get(this.model) ?? [];
  }

  /** @param {Model} model @returns {Request} */
  request(model, operation = "solve", options = {}) {
    return { operation, input: { source: model }, options: { case: work.case, ...options } };
  }

  /** Shows the work, and solves it. */
  solve() {
    const model = work.now.model;
    Object.assign(this, { model, failure: null, correction: null, dragging: false, conflict: "", hovered: null });
    if (!model.bars.length || model.nodes[0].length !== 2) {
      this.#calls.drop();
      Object.assign(this, { good: null, details: null });
    } else {
      this.#calls.send(
        () => operate(this.request(model), ["studio.figure", "studio.details"]),
        (reply) => this.#show(model, reply["studio.figure"], reply["studio.details"]),
        (failure) => this.#fail(model, failure),
      );
    }
    this.onchange(true);
  }

  /** A step of a drag in the form. The form is drawn with its forces, so the two never disagree. @param {Model} model */
  preview(model) {
    const call = () => operate(this.request(model), ["studio.figure"]);
    this.#calls.send(
      call,
      (reply) => this.#show(model, reply["studio.figure"]),
      (failure) => this.#fail(model, failure),
      this.dragging,
    );
    this.dragging = true;
  }

  /** A step of a drag in the force diagram, or with `last` its end.
   * @param {number} point @param {Point} at @param {boolean} last @param {(figure: Figure) => void} [ended] */
  pull(point, at, last, ended) {
    const options = { points: { [point]: at }, free_loads: Boolean(work.now.options.edit?.free_loads) };
    const request = this.request(work.now.model, "edit", options);
    const keep = () => {
      if (this.good && this.good.model !== work.now.model && this.figure) {
        ended?.(this.good.figure);
        work.edit(this.good.model);
      } else this.dragging = false;
    };
    this.#calls.send(
      () => operate(request, ["studio.figure", "model"]),
      (reply) => {
        const said = () => [this.conflict, this.remarks.length, this.remarks[0]?.code].join();
        const before = said();
        this.conflict = "";
        this.#remarks.set(reply.model, reply["studio.figure"].remarks);
        this.#show(reply.model, reply["studio.figure"]);
        if (said() !== before) this.onchange(true);
        if (last) keep();
      },
      (failure) => {
        if (last) keep();
        this.conflict = failure.message;
        this.onchange(true);
      },
      this.dragging,
    );
    this.dragging = true;
  }

  /** @param {Model} model @param {Figure} figure @param {Details} [details] */
  #show(model, figure, details) {
    const recovered = Boolean(this.failure);
    Object.assign(this, { model, good: { model, figure }, failure: null, details: details ?? this.details });
    this.onchange(Boolean(details) || recovered);
  }

  /** @param {Model} model @param {Failure} failure */
  #fail(model, failure) {
    Object.assign(this, {
      model,
      failure,
      good: this.good?.model === model ? { ...this.good, model: { ...model } } : this.good,
    });
    this.onchange(true);
    if (failure.code !== "mechanism" || this.dragging) return;
    const offer = (/** @type {{ model: Model, answer: { moves: Point[] }, "studio.figure": Figure }} */ reply) => {
      const bars = model.bars.map(([a, b]) =>
        Math.hypot(...model.nodes[a].map((value, axis) => value - model.nodes[b][axis])),
      );
      const near = reply.answer.moves.every(
        (move) => Math.hypot(...move) < (0.5 * bars.reduce((a, b) => a + b)) / bars.length,
      );
      this.#remarks.set(reply.model, reply["studio.figure"].remarks);
      this.correction = near ? reply.model : null;
      this.onchange(true);
    };
    this.#calls.send(
      () => operate(this.request(model, "correct"), ["model", "answer", "studio.figure"]),
      offer,
      () => {},
    );
  }

  /** @param {"hovered" | "selected"} how @param {Target | null} target */
  point(how, target) {
    if (this[how]?.kind === target?.kind && this[how]?.index === target?.index) return;
    this[how] = target;
    this.onchange(how === "selected");
  }

  /** The member of an edge of the force diagram. @param {number} member @returns {Target} */
  member(member, model = this.model) {
    const [bars, loads] = [model.bars.length, model.loads?.length ?? 0];
    if (member < bars) return { kind: "bar", index: member };
    return member < bars + loads
      ? { kind: "load", index: member - bars }
      : { kind: "reaction", index: member - bars - loads };
  }

  /** The members to highlight in both diagrams: one, those at a node, or those round a space. */
  get lit() {
    const { model, figure } = this;
    const nodesOf = [
      ...model.bars,
      ...[...(model.loads ?? []), ...(model.supports ?? [])].map((entry) => [entry.node]),
    ];
    const target = this.dragging ? null : (this.hovered ?? this.selected);
    if (!target) return new Set();
    if (target.kind === "space")
      return new Set(figure?.edges.filter(([a, b]) => a === target.index || b === target.index).map((edge) => edge[2]));
    const named = (/** @type {number} */ member) =>
      this.member(member).kind === target.kind && this.member(member).index === target.index;
    return new Set(
      [...nodesOf.keys()].filter((member) =>
        target.kind === "node" ? nodesOf[member].includes(target.index) : named(member),
      ),
    );
  }
}

export const live = new Live();
