/** A form for the options of an operation, made from its declaration, and the report of its result. */
/** @import { Operation, Option } from "../types" */
import { checkbox, el, field, labelOf, p, select } from "../dom.js";
import { reread } from "../files.js";
import { work } from "../work.js";

/** @param {unknown} value @returns {string} */
function asText(value) {
  if (Array.isArray(value)) return value.join("; ");
  return value && typeof value === "object"
    ? asText(Object.entries(value).map((entry) => entry.join("=")))
    : String(value ?? "");
}

/** @param {string} operation @param {Option} option */
function control(operation, option) {
  const value = work.now.options[option.shared ? "reading" : operation]?.[option.name];
  const name = labelOf(option.name);
  const set = (/** @type {unknown} */ chosen) =>
    (option.shared ? reread : work.set.bind(work, operation))({ [option.name]: chosen || null });
  if (option.kind === "flag") return Object.assign(checkbox(name, Boolean(value), set), { title: option.help });
  if (option.kind === "choice") return field(name, select(["", ...option.choices], asText(value), set), option.help);
  const input = el("input", { value: asText(value), placeholder: option.metavar });
  input.onchange = () =>
    set(input.value.trim() && (option.repeats ? input.value.split(";").map((part) => part.trim()) : input.value));
  return field(name, input, option.help + (option.repeats ? " Part several with a semicolon." : ""));
}

/** @param {Operation} operation @param {(option: Option) => boolean} [wanted] */
export const optionFields = (operation, wanted = () => true) =>
  operation.options.filter((option) => wanted(option)).map((option) => control(operation.name, option));

/** @param {([string, string] | [string[], string[][], string[], string[]])[]} blocks */
export function report(blocks) {
  return blocks.map((block) => {
    if (block[1] === "more") return p(`${block[0]} Export a .csv for all.`);
    if (block.length === 2) return block[1] === "title" ? el("h2", {}, block[0]) : p(block[0], block[1]);
    const [header, rows, , tones] = block;
    const shown = [...header.keys()].filter((column) => rows.some((row) => row[column]));
    const body = rows.map((row, index) =>
      el("tr", { className: tones[index] }, ...shown.map((column) => el("td", {}, row[column]))),
    );
    return el("table", {}, el("tr", {}, ...shown.map((column) => el("th", {}, header[column]))), ...body);
  });
}
