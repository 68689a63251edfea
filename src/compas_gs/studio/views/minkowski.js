/** The Minkowski sum, on a slider from the form to the force diagram. */
/** @import { Point, View } from "../types" */
/** @import { Pen } from "../paint.js" */
import { div, el, p, short } from "../dom.js";
import { COLORS, senseOf } from "../paint.js";
import { Pane } from "../pane.js";
import { Newest, operate } from "../server.js";
import { work } from "../work.js";

const slider = el("input", { type: "range", min: "0", max: "1", step: "0.01", value: "0.25", ariaLabel: "Blend" });

class SumPane extends Pane {
  /** @type {{ form: Point[][], force: Point[][], areas: number[] }} */
  sum = { form: [], force: [], areas: [] };

  /** @override @param {Pen} pen */
  paint(pen) {
    const [{ form, force, areas }, blend] = [this.sum, slider.valueAsNumber];
    for (const [piece, area] of areas.entries()) {
      const corners = form[piece].map((corner, at) =>
        corner.map((value, axis) => value + blend * (force[piece][at][axis] - value)),
      );
      const [color, ring] = [COLORS[senseOf(area)], corners.map(this.place)];
      pen.lines([ring], color, 1.2, false, `${color}${area > 0 ? "66" : "18"}`);
      const middle = [0, 1].map((axis) => (ring[0][axis] + ring[2][axis]) / 2);
      const roomy = [1, 3].every(
        (corner) => Math.hypot(ring[corner][0] - ring[0][0], ring[corner][1] - ring[0][1]) > 22,
      );
      if (roomy) pen.text(`${area > 0 ? "+" : ""}${short(area, 3)}`, [middle], color);
    }
  }
}

const [pane, words, calls] = [new SumPane("Minkowski sum"), div("status"), new Newest()];
const request = () => work.request("airy", { blend: slider.valueAsNumber });
slider.oninput = () => pane.redraw();

/** @type {View} */
export const minkowskiView = {
  element: div("stage", div("row bar", "Form", slider, "Forces"), div("panes", pane.element), words),
  request,
  refresh() {
    const show = (/** @type {SumPane["sum"]} */ sum, /** @type {HTMLElement} */ text) => {
      pane.sum = sum;
      pane.fit([...sum.form, ...sum.force].flat(), 30);
      pane.redraw();
      words.replaceChildren(text);
    };
    calls.send(
      () => operate(request(), ["studio.minkowski"]),
      (reply) =>
        show(
          reply["studio.minkowski"],
          p(
            `Each rectangle has a bar for one side and its force for the other, so its area is F L. Ties are dark and struts pale.${work.case ? ` Loads: ${work.case}.` : ""}`,
          ),
        ),
      (failure) => show({ form: [], force: [], areas: [] }, p(failure.message, "problem")),
    );
  },
};
