/** The table of members, and the words under the diagrams. */
/** @import { Target } from "../types" */
import { button, div, el, p, short } from "../dom.js";
import { senseOf } from "../paint.js";
import { work } from "../work.js";
import { live } from "./live.js";

const MOST_ROWS = 600;

export function memberTable() {
  const { model, figure, details } = live;
  if (!figure || !details) return [];
  const spaces = new Map(figure.edges.map(([a, b, member]) => [member, `${details.letters[a]}-${details.letters[b]}`]));
  const sizes = [...figure.forces, ...[...figure.loads, ...figure.reactions].map((vector) => Math.hypot(...vector))];
  const rows = sizes.slice(0, MOST_ROWS).map((size, member) => {
    const target = live.member(member);
    const className = target.kind === "bar" ? senseOf(size) : "external";
    const cells = [
      `${target.kind} ${target.index}`,
      spaces.get(member) ?? "",
      short(size, 5),
      { tension: "tie", compression: "strut", zero: "zero", external: "" }[className],
    ];
    const hover = (/** @type {Target | null} */ over) => () => live.point("hovered", over);
    return el(
      "tr",
      {
        className,
        onmouseenter: hover(target),
        onmouseleave: hover(null),
        onclick: () => live.point("selected", target),
      },
      ...cells.map((cell) => el("td", {}, cell)),
    );
  });
  const header = el(
    "tr",
    {},
    ...["member", "spaces", model.units?.force ?? "force", ""].map((cell) => el("th", {}, cell)),
  );
  const more = sizes.length > MOST_ROWS ? [p("Export a .csv for the rest.", "faint")] : [];
  return [
    el("h2", {}, "Members"),
    el("table", { ariaLabel: "Members" }, el("thead", {}, header), el("tbody", {}, ...rows)),
    ...more,
  ];
}

export function status() {
  const { model, failure, details, good, correction } = live;
  if (!model.bars.length)
    return [p("Press B and click to draw bars; Esc ends a run. Then place supports and loads. Or drop a file here.")];
  if (model.nodes[0].length === 3)
    return [p("This structure is 3D. See it in the 3D view; here only plane ones are drawn.")];
  if (failure) {
    const offers = [
      ...(correction ? [button("Correct the shape", () => work.edit(correction), "main")] : []),
      ...(good && !live.dragging && failure.code !== "no_server"
        ? [button("Back to the last good state", () => work.edit(good.model))]
        : []),
    ];
    return [div("row", ...offers), p(failure.message, "problem")];
  }
  if (!details) return [];
  const warn = (/** @type {{ message: string }} */ note) => p(`Warning: ${note.message}`, "warning");
  const remarks = live.remarks.map((note) => (note.kind === "warning" ? warn(note) : p(note.message)));
  const notes = details.notes.filter((note) => note.kind === "warning").map(warn);
  const others = details.notes.filter((note) => note.kind !== "warning").map((note) => p(note.message, "faint"));
  return [
    ...(live.conflict ? [p(live.conflict, "problem")] : []),
    ...remarks,
    ...notes,
    p(`${details.summary} Load path: ${short(details.loadPath, 5)}.`),
    ...others,
  ];
}
