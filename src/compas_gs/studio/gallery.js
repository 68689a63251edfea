/** The dialog of examples. */
/** @import { Example } from "./types" */
import { announce, button, div, el, p } from "./dom.js";
import { open } from "./files.js";
import { thumbnail } from "./paint.js";
import { ask, failureOf } from "./server.js";

/** @param {Example[]} examples */
export function gallery(examples) {
  const dialog = el("dialog", { ariaLabel: "Examples" });

  /** @param {Example} example */
  function card(example) {
    const choose = () => {
      dialog.close();
      ask(`studio/examples/${example.file}`).then(
        (file) => open(file, example.command),
        (error) => announce(failureOf(error).message),
      );
    };
    const drawn = example.lines.length ? [thumbnail(example.lines, [], 200, 84)] : [];
    const about = p(
      example.about.replace(/[:.]? ?(Try )?-{1,2}[a-z].*$/, (tail) => (/[:.] (Try )?-/.test(tail) ? "." : tail)),
      "faint",
    );
    return el("button", { className: "card", onclick: choose }, ...drawn, el("strong", {}, example.title), about);
  }

  dialog.append(
    div(
      "field",
      el("strong", {}, "Examples"),
      button("Close", () => dialog.close()),
    ),
  );
  for (const command of new Set(examples.map((example) => example.command))) {
    dialog.append(
      el("h2", {}, command),
      div("cards", ...examples.filter((entry) => entry.command === command).map(card)),
    );
  }
  document.body.append(dialog);
  return dialog;
}
