/** A call that may take long: it shows its progress, and can be cancelled. A new one cancels the last. */
/** @import { Request } from "../types" */
import { button, div, el } from "../dom.js";
import { ask, operate } from "../server.js";

export class Job {
  #bar = el("progress", { ariaLabel: "Progress" });
  #text = el("span", { className: "faint" });
  /** @type {AbortController | null} */
  #running = null;
  element = Object.assign(
    div(
      "row bar",
      this.#bar,
      this.#text,
      button("Cancel", () => this.cancel()),
    ),
    { hidden: true },
  );

  cancel() {
    this.#running?.abort();
  }

  /** Gives the reply, or null if a later call has taken this one's place. @param {Request} request @param {string[]} views */
  async run(request, views) {
    this.cancel();
    const [mine, name] = [new AbortController(), crypto.randomUUID()];
    this.#running = mine;
    this.#bar.removeAttribute("value");
    this.#text.textContent = "Working";
    const watch = setInterval(async () => {
      this.element.hidden = false;
      const { share, text } = await ask(`progress/${name}`).catch(() => ({}));
      if (text) [this.#bar.value, this.#text.textContent] = [share, text];
    }, 250);
    try {
      const reply = await operate(request, views, { signal: mine.signal, headers: { "X-Job": name } });
      return this.#running === mine ? reply : null;
    } catch (error) {
      if (this.#running === mine) throw error;
      return null;
    } finally {
      clearInterval(watch);
      if (this.#running === mine) this.element.hidden = true;
    }
  }
}
