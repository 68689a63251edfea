/** The user's work, with undo. It is kept in the browser at once, and on the server for a restart on another port. */
/** @import { Model, Options, Request, Saved, Work } from "./types" */
import { ask } from "./server.js";

const UNDOS = 200;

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
  onchange = () => {};
  #timer = 0;

  /** @param {Partial<Work>} change */
  commit(change) {
    this.past = [...this.past, this.now].slice(-UNDOS);
    this.future = [];
    this.#become({ ...this.now, ...change });
  }

  /** @param {Model} model */
  edit(model) {
    this.commit({ model, file: null });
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
    return { operation, input: file ? { file } : { source: model }, options: { ...options[operation], ...more } };
  }

  /** @param {Work} work */
  #become(work) {
    this.now = work;
    this.save();
    this.onchange();
  }

  save() {
    const body = JSON.stringify({ work: this.now, time: Date.now(), stamp: this.stamp, tab: this.tab });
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
    if (saved) [this.now, this.stamp, this.tab] = [saved.work, saved.stamp, saved.tab];
    return Boolean(saved);
  }
}

export const work = new Store();
