/** The views that run an operation with a form, and show its drawing and report. */
/** @import { Catalogue, Options, Request, View } from "../types" */
import { button, bytesOf, div, el, field, p, picture, refill, select } from "../dom.js";
import { failureOf } from "../server.js";
import { work } from "../work.js";
import { Job } from "./job.js";
import { optionFields, report } from "./options.js";

/** The operations whose result is a new form of the same structure. */
const RESHAPING = ["optimise", "explore", "edit", "correct"];
const SLOW = ["optimise", "explore"];

/** With no `fixed` operation, any can be chosen.
 * @param {Catalogue} catalogue @param {string} [fixed] @param {Options} [forced] @returns {View} */
export function operationView(catalogue, fixed, forced = {}) {
  const [job, output, side] = [new Job(), div("output"), el("aside")];
  const current = () =>
    catalogue.operations.find(({ name }) => name === (fixed ?? work.now.command)) ?? catalogue.operations[0];
  let shown = "";

  /** An operation such as `vault` takes no drawing of bars, so it then runs on its options alone. @returns {Request} */
  function request() {
    const { name, standalone } = current();
    const usual = work.request(name, forced);
    return standalone &&
      (!work.now.file || work.now.model.bars.length) &&
      !work.now.file?.name.match(/\.(3dm|dxf|ggb)$/i)
      ? { ...usual, input: { source: {} } }
      : usual;
  }

  async function run() {
    const asked = request();
    shown = JSON.stringify(asked);
    output.replaceChildren();
    try {
      const reply = await job.run(asked, [".svg", "report", "model"]);
      if (!reply) return;
      const adopt = () => {
        work.tab = "Draw";
        work.opened++;
        work.edit(reply.model);
      };
      const offer =
        RESHAPING.includes(asked.operation) || (asked.operation === "funicular" && reply.model.bars)
          ? [button("Use this design", adopt, "main")]
          : [];
      output.replaceChildren(
        ...offer,
        picture(bytesOf(reply[".svg"]), `The drawing of ${asked.operation}`),
        ...report(reply.report),
      );
    } catch (error) {
      shown = "";
      output.replaceChildren(p(failureOf(error).message, "problem"));
    }
  }

  function refresh() {
    const operation = current();
    const choice = select(
      catalogue.operations.map(({ name }) => name),
      operation.name,
      (command) => work.commit({ command }),
    );
    const fields = optionFields(
      operation,
      (option) => !(option.name in forced) && (!fixed || option.name === "case" || !option.shared),
    );
    const top = fixed ? el("h2", {}, fixed) : el("h2", {}, field("Operation", choice));
    requestAnimationFrame(() =>
      refill(side, [top, p(operation.summary, "faint"), button("Run", run, "main"), ...fields]),
    );
    if (shown === JSON.stringify(request())) return;
    const empty = !work.now.file && !work.now.model.bars.length && !operation.standalone;
    if (!(empty || SLOW.includes(operation.name))) return void run();
    job.cancel();
    shown = "";
    output.replaceChildren(
      p(
        empty ? "Draw a structure, or open a file or an example." : "Set the rules on the right, and press Run.",
        "faint",
      ),
    );
  }

  return { element: div("panes", div("stage", job.element, output), side), refresh, request };
}
