/** Calls to the compute server. */
/** @import { Failure, Request } from "./types" */
import { announce } from "./dom.js";

const GONE = "The server does not answer. Your work is kept: start it again, and open the address that it prints.";
let lost = false;

/** The token comes after the # of the address, and is taken out of it at once. */
export function takeToken() {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (token) localStorage.setItem("token", token);
  history.replaceState(null, "", "/");
}

export class Refusal extends Error {
  /** @param {Failure} failure */
  constructor(failure) {
    super(failure.message);
    this.failure = failure;
  }
}

/** @param {unknown} error @returns {Failure} */
export const failureOf = (error) =>
  error instanceof Refusal ? error.failure : { code: "page", message: String(error) };

/** @param {string} route @param {RequestInit} [init] */
export async function ask(route, init = {}) {
  const headers = { Authorization: `Bearer ${localStorage.getItem("token")}`, ...init.headers };
  const response = await fetch(`/v1/${route}`, { ...init, headers }).catch(() => null);
  if (init.signal?.aborted) throw new Refusal({ code: "cancelled", message: "Cancelled." });
  if (!response || response.status === 401) {
    lost = true;
    announce(GONE);
    throw new Refusal({ code: "no_server", message: GONE });
  }
  if (lost) announce("");
  lost = false;
  const body = await response.json();
  if (!response.ok) throw new Refusal(body.error);
  return body;
}

/** @param {Request} request @param {string[]} views @param {RequestInit} [init] */
export function operate({ operation, input, options }, views, init = {}) {
  const sent = "file" in input ? { file: { name: input.file.name, content: input.file.content } } : input;
  return ask(`operations/${operation}`, { ...init, method: "POST", body: JSON.stringify({ ...sent, options, views }) });
}

/** A line of calls of which only the newest counts. One is under way at a time, and one waits. */
export class Newest {
  #busy = false;
  /** @type {(() => Promise<void>) | null} */
  #waiting = null;
  #era = 0;

  /**
   * The steps of one drag share an era, so that each is shown while the next is worked out. Any other call begins a
   * new era, and a reply from an earlier one is dropped.
   * @template Reply
   * @param {() => Promise<Reply>} call
   * @param {(reply: Reply) => void} show
   * @param {(failure: Failure) => void} fail
   */
  send(call, show, fail, sameEra = false) {
    const era = sameEra ? this.#era : ++this.#era;
    this.#waiting = () =>
      call().then(
        (reply) => void (era === this.#era && show(reply)),
        (error) => void (era === this.#era && fail(failureOf(error))),
      );
    this.#next();
  }

  drop() {
    this.#era++;
    this.#waiting = null;
  }

  #next() {
    const task = this.#waiting;
    if (this.#busy || !task) return;
    [this.#busy, this.#waiting] = [true, null];
    task().finally(() => {
      this.#busy = false;
      this.#next();
    });
  }
}
