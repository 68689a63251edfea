/** The user's work, with undo. It is kept in the browser at once, and on the server for a restart on another port. */
/** @import { Model, Operation, Option, Options, Request, Saved, Work } from "./types" */
import { ask } from "./server.js";

const [UNDOS, KEPT_UNDOS] = [200, 10];

/** @returns {Work} */
export const blank = () => ({
  title: "Untitled",
  model: { nodes: [], bars: [], units: { length: "m", force: "kN" } },
  file: null,
  command: "solve",
  options: {},
});

class Store {
  now = blank();
  /** @type {Work[]} */
  past = [];
  /** @type {Work[]} */
  future = [];
  /** That of the file from the command line which was last opened. */
  stamp = "";
  tab = "Draw";
  /** Counts the things that were opened, so that the views know when to fit their scale again. */
  opened = 0;
  /** @type {Operation[]} */
  operations = [];
  onchange = () => {};
  #timer = 0;

  /** @param {Partial<Work>} change */
  commit(change) {
    this.past = [...this.past, this.now].slice(-UNDOS);
    this.future = [];
    this.#become({ ...this.now, ...change });
  }

  /** Completes the last step, without adding one to undo. @param {Partial<Work>} change */
  amend(change) {
    this.#become({ ...this.now, ...change });
  }

  /** @param {Model} model */
  edit(model) {
    this.commit({ model, file: null, options: { ...this.now.options, reading: { case: this.case } } });
  }

  /** @param {string} operation @param {Options} change */
  set(operation, change) {
    this.commit({ options: { ...this.now.options, [operation]: { ...this.now.options[operation], ...change } } });
  }

  /** @param {Partial<Work>} work */
  open(work) {
    this.opened++;
    this.commit({ ...blank(), ...work });
  }

  /** @param {"past" | "future"} from */
  travel(from) {
    const work = this[from].pop();
    if (!work) return;
    this[from === "past" ? "future" : "past"].push(this.now);
    if (work.title !== this.now.title) this.opened++;
    this.#become(work);
  }

  /** A request for an operation on the work, with the options that were set for it.
   * @param {string} operation @param {Options} [more] @returns {Request} */
  request(operation, more = {}) {
    const { file, model, options } = this.now;
    const shared = { ...options.reading, case: this.case };
    const known = this.operations.find(({ name }) => name === operation)?.options ?? [];
    const taken = Object.entries(shared).filter(
      ([name, value]) => value != null && known.some((option) => option.name === name && option.shared),
    );
    return {
      operation,
      input: file ? { file } : { source: model },
      options: { ...Object.fromEntries(taken), ...options[operation], ...more },
    };
  }

  /** Saved work, with each option under today's name. @param {Work} work @returns {Work} */
  #renamed(work) {
    const options = { ...work.options };
    for (const operation of this.operations)
      for (const { name, former } of operation.options) {
        const { [former]: value, ...rest } = options[operation.name] ?? {};
        if (value !== undefined) options[operation.name] = { [name]: value, ...rest };
      }
    return { ...work, options };
  }

  /** The load case or combination that every view shows, if one was chosen and is still there. */
  get case() {
    const [{ model }, name] = [this.now, String(this.now.options.reading?.case)];
    return model.combinations?.[name] || model.loads?.some((load) => (load.case ?? "default") === name)
      ? name
      : undefined;
  }

  /** @param {Work} work */
  #become(work) {
    this.now = work;
    this.save();
    this.onchange();
  }

  save() {
    const past = JSON.stringify(this.now).length < 100_000 ? this.past.slice(-KEPT_UNDOS) : [];
    const body = JSON.stringify({ work: this.now, past, time: Date.now(), stamp: this.stamp, tab: this.tab });
    try {
      localStorage.setItem("work", body);
    } catch {
      // It is too large for the browser, so the server's copy has to do.
      localStorage.removeItem("work");
    }
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => ask("studio/work", { method: "PUT", body }).catch(() => {}), 200);
  }

  /** Takes the later of the browser's copy and the server's. Returns whether there was any. @param {Saved | null} theirs */
  restore(theirs) {
    const copies = /** @type {(Saved | null)[]} */ ([JSON.parse(localStorage.getItem("work") ?? "null"), theirs]);
    const [saved] = copies.flatMap((copy) => (copy?.work?.model?.nodes ? [copy] : [])).sort((a, b) => b.time - a.time);
    if (saved)
      [this.now, this.past, this.stamp, this.tab] = [
        this.#renamed(saved.work),
        (saved.past ?? []).map((work) => this.#renamed(work)),
        saved.stamp,
        sessionStorage.getItem("tab") ?? saved.tab,
      ];
    return Boolean(saved);
  }
}

export const work = new Store();
