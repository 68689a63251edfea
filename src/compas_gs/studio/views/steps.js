/** A construction, plate by plate. */
/** @import { View } from "../types" */
import { button, div, el, p, picture } from "../dom.js";
import { Newest, operate } from "../server.js";
import { work } from "../work.js";

/** @type {{ sentence: string, svg: string }[]} */
let plates = [];
const [output, calls] = [div("output plate"), new Newest()];
const slider = el("input", {
  type: "range",
  min: "0",
  max: "0",
  value: "0",
  ariaLabel: "Step",
  oninput: () => show(0),
});
const request = () =>
  work.request(work.now.file && ["funicular", "arch"].includes(work.now.command) ? work.now.command : "solve");

/** @param {number} change */
function show(change) {
  slider.valueAsNumber += change;
  const plate = plates[slider.valueAsNumber];
  if (plate) output.replaceChildren(picture(plate.svg, plate.sentence));
}

/** @type {View} */
export const stepsView = {
  element: div(
    "stage",
    div(
      "row bar",
      button("Back", () => show(-1)),
      button("Next", () => show(1), "main"),
      slider,
    ),
    output,
  ),
  request,
  refresh() {
    plates = [];
    output.replaceChildren();
    calls.send(
      () => operate(request(), ["studio.steps"]),
      (reply) => {
        plates = reply["studio.steps"];
        Object.assign(slider, { max: String(plates.length - 1), value: "0" });
        show(0);
      },
      (failure) => output.replaceChildren(p(failure.message, "problem")),
    );
  },
};
