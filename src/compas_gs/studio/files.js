/** Opening and exporting. */
/** @import { Options, Request, Upload } from "./types" */
import { announce, button, bytesOf, el } from "./dom.js";
import { failureOf, operate } from "./server.js";
import { work } from "./work.js";

const UNREADABLE = ["unreadable", "wrong_kind", "invalid_json", "invalid_obj", "too_large", "no_server"];
/** The key that tells which operation a file is for. */
const TELLING = {
  sagging_moment: "yield-lines",
  intrados: "arch",
  wave: "vault",
  crown: "vault",
  unit_weight: "arch",
  span: "vault",
  fc: "stress-field",
  through: "funicular",
  boundary: "shell",
  force_densities: "shell",
  cells: "rankine",
  storeys: "rankine",
  heights: "airy",
};
/** @type {Record<string, string>} */
const TABS = {
  solve: "Draw",
  edit: "Draw",
  correct: "Draw",
  stability: "Stability",
  optimise: "Optimise",
  explore: "Explore",
  airy: "3D",
  shell: "3D",
  rankine: "3D",
};

/** @param {Upload} file */
function keysOf(file) {
  try {
    return JSON.parse(new TextDecoder().decode(bytesOf(file.content))) ?? {};
  } catch {
    return {};
  }
}

/** Opens a file as the work, which undo takes back. One that cannot be read changes nothing.
 * @param {Upload} file @param {string} [command] */
export async function open(file, command) {
  const keys = keysOf(file);
  const plain = keys.outline ? "shell" : keys.loads ? "funicular" : undefined;
  const alone = keys.nodes ? undefined : plain;
  const named = command ?? Object.entries(TELLING).find(([key]) => keys[key] !== undefined)?.[1] ?? alone;
  const title = String(keys.name ?? file.name);
  announce("");
  try {
    const { model, notes } = (await operate({ operation: "form", input: { file }, options: {} }, ["answer"])).answer;
    work.tab = TABS[named ?? "solve"] ?? "Run";
    if (work.tab === "Draw" && model.nodes[0].length === 3) work.tab = "3D";
    work.open({ title, model, file, command: named ?? "solve" });
    const warnings = notes.filter((/** @type {{kind: string}} */ note) => ["warning", "ignored"].includes(note.kind));
    announce(warnings.map((/** @type {{message: string}} */ note) => note.message).join(" "));
  } catch (error) {
    const { code, message } = failureOf(error);
    const take = () => {
      announce("");
      work.tab = TABS[named ?? ""] === "3D" ? "3D" : "Run";
      work.open({ title, file, command: named ?? "form" });
    };
    if (UNREADABLE.includes(code) || (!named && keys.nodes)) announce(message);
    else if (named) take();
    else announce(message, button("Open it for another operation", take));
  }
}

/** Sets how the work's drawing is read, and reads it again. @param {Options} change */
export async function reread(change) {
  work.set("reading", change);
  const before = work.now;
  const reply = await operate(work.request("form"), ["answer"]).catch(() => null);
  if (reply && before.file && work.now === before) work.amend({ model: reply.answer.model });
}

/** @param {File} file */
export function openLocal(file) {
  const reader = new FileReader();
  reader.onload = () => open({ name: file.name, content: String(reader.result).split("base64,").pop() ?? "" });
  reader.onerror = () => announce(`${file.name} cannot be read.`);
  reader.readAsDataURL(file);
}

/** @param {Request} request @param {string} format */
export async function download(request, format) {
  try {
    const href = URL.createObjectURL(new Blob([bytesOf((await operate(request, [format]))[format])]));
    el("a", {
      href,
      download: work.now.title.replace(/\.\w+$/, "").replace(/[^\p{L}\p{N}-]+/gu, "_") + format,
    }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    announce("");
  } catch (error) {
    announce(failureOf(error).message);
  }
}
