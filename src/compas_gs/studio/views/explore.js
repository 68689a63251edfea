/** Evolution, steered by clicking the parents. */
/** @import { Catalogue, Options, Point, View } from "../types" */
import { button, div, el, p, refill } from "../dom.js";
import { thumbnail } from "../paint.js";
import { failureOf } from "../server.js";
import { work } from "../work.js";
import { Job } from "./job.js";
import { optionFields } from "./options.js";

const STEERING = ["generations", "parents", "nodes", "back", "pick"];

/** @param {Catalogue} catalogue @returns {View} */
export function exploreView(catalogue) {
  const [job, output, side, bar] = [new Job(), div("output"), el("aside"), div("row bar")];
  const operation = catalogue.operations.filter(({ name }) => name === "explore")[0];
  /** @type {number[]} */
  let parents = [];
  const generation = () =>
    /** @type {{ generations: unknown[] } | undefined} */ (work.now.model.exploration)?.generations.length ?? 0;

  /** The exploration is part of the model, so each step of it can be undone. @param {Options} steering */
  async function go(steering, tab = work.tab) {
    try {
      const reply = await job.run(work.request("explore", steering), ["model"]);
      if (!reply) return;
      [work.tab, work.opened] = [tab, work.opened + 1];
      work.edit(reply.model);
    } catch (error) {
      output.prepend(p(failureOf(error).message, "problem"));
    }
  }

  function controls() {
    const [done, from] = [generation(), parents.length ? "those chosen" : "the best three"];
    refill(bar, [
      el("strong", {}, `Generation ${done}`),
      Object.assign(
        button(done ? `Breed from ${from}` : "Breed", () => go({ parents }), "main"),
        { ariaLabel: "Breed" },
      ),
      button("Five more", () => go({ parents, generations: done + 5 })),
      Object.assign(
        button("Go back one", () => go({ back: done - 1, pick: 0 })),
        { disabled: !done },
      ),
      Object.assign(
        button("Begin again", () => go({ back: 0 })),
        { disabled: !done },
      ),
      Object.assign(
        button("Edit this design", () => go({ pick: parents[0] }, "Draw")),
        { disabled: parents.length !== 1 },
      ),
    ]);
  }

  /** @param {{ nodes: Point[], forces: number[], score: number }[]} shortlist */
  function cards(shortlist) {
    const frame = shortlist.flatMap(({ nodes }) => nodes);
    return shortlist.map(({ nodes, forces, score }, index) => {
      const drawn = thumbnail(
        work.now.model.bars.map((ends) => ends.map((node) => nodes[node])),
        forces,
        300,
        140,
        frame,
      );
      const card = el(
        "button",
        { className: "card", ariaPressed: "false" },
        drawn,
        el("strong", {}, `Design ${index}: ${score.toFixed(3)}`),
      );
      card.onclick = () => {
        parents = parents.includes(index) ? parents.filter((other) => other !== index) : [...parents, index];
        card.ariaPressed = String(parents.includes(index));
        controls();
      };
      return card;
    });
  }

  const request = () => work.request("explore", { pick: parents[0] ?? 0 });

  async function refresh() {
    parents = [];
    controls();
    const fields = optionFields(
      operation,
      (option) => !STEERING.includes(option.name) && (option.name === "case" || !option.shared),
    );
    requestAnimationFrame(() =>
      refill(side, [
        el("h2", {}, "explore"),
        p(operation.summary, "faint"),
        ...fields.slice(-5),
        ...fields.slice(0, -5),
      ]),
    );
    try {
      const reply = await job.run(request(), ["answer"]);
      const hint = p(
        "A score is the volume against the start's. Click the designs that you like, and breed from them.",
        "faint",
      );
      if (reply) output.replaceChildren(hint, div("cards large", ...cards(reply.answer.exploration.shortlist)));
    } catch (error) {
      output.replaceChildren(p(failureOf(error).message, "problem"));
    }
  }

  return { element: div("panes", div("stage", bar, job.element, output), side), refresh, request };
}
