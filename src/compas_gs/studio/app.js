/** Starts the studio: the header, the tabs, the keys and the drop of a file. */
/** @import { Catalogue, Saved, Upload, View } from "./types" */
import { announce, button, el, refill, select } from "./dom.js";
import { drawView } from "./draw/view.js";
import { download, open, openLocal } from "./files.js";
import { gallery } from "./gallery.js";
import { ask, takeToken } from "./server.js";
import { exploreView } from "./views/explore.js";
import { minkowskiView } from "./views/minkowski.js";
import { operationView } from "./views/operation.js";
import { spaceView } from "./views/space.js";
import { stepsView } from "./views/steps.js";
import { work } from "./work.js";

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {Catalogue & { file: Upload | null, work: Saved | null }} start */
async function begin(start) {
  /** @type {Record<string, View>} */
  const views = {
    Draw: drawView,
    Minkowski: minkowskiView,
    Stability: operationView(start, "stability", { animate: true }),
    Steps: stepsView,
    "3D": spaceView,
    Optimise: operationView(start, "optimise"),
    Explore: exploreView(start),
    Run: operationView(start),
  };
  const view = () => views[work.tab] ?? drawView;
  const examples = gallery(start.examples);
  const chooser = el("input", { type: "file", accept: start.suffixes.join(), hidden: true });
  chooser.onchange = () => {
    if (chooser.files?.length) openLocal(chooser.files[0]);
    chooser.value = "";
  };
  const exporter = select(["Export", ...start.formats], "Export", (format) => {
    const request = view().request();
    exporter.value = "Export";
    return request ? download(request, format) : announce("There is nothing to export yet.");
  });
  exporter.ariaLabel = "Export";
  const [undo, redo] = [button("Undo", () => work.travel("past")), button("Redo", () => work.travel("future"))];
  const fresh = () => {
    work.tab = "Draw";
    work.open({});
  };
  byId("actions").append(
    undo,
    redo,
    button("New", fresh),
    button("Open", () => chooser.click()),
    chooser,
    button("Examples", () => examples.showModal()),
    exporter,
  );

  /** @param {string} tab */
  function turnTo(tab) {
    work.tab = tab;
    work.onchange();
  }

  work.onchange = () => {
    sessionStorage.setItem("tab", work.tab);
    byId("title").textContent = work.now.title;
    [undo.disabled, redo.disabled] = [!work.past.length, !work.future.length];
    const tabs = Object.keys(views).map((name, index) =>
      el(
        "button",
        {
          role: "tab",
          ariaSelected: String(views[name] === view()),
          title: `Key ${index + 1}`,
          onclick: () => turnTo(name),
        },
        name,
      ),
    );
    refill(byId("tabs"), tabs);
    if (!view().element.isConnected) byId("view").replaceChildren(view().element);
    view().refresh();
  };

  document.onkeydown = (event) => {
    if (examples.open || (event.target instanceof Element && event.target.matches("input:not([type]), select"))) return;
    const [key, command] = [event.key.toLowerCase(), event.ctrlKey || event.metaKey];
    if (command && (key === "z" || key === "y")) {
      event.preventDefault();
      work.travel(key === "y" || event.shiftKey ? "future" : "past");
    } else if (!command && !event.altKey) {
      const tab = Object.keys(views)[Number(key) - 1];
      if (tab) turnTo(tab);
      else view().key?.(event);
    }
  };
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => {
    event.preventDefault();
    if (event.dataTransfer?.files.length) openLocal(event.dataTransfer.files[0]);
  };

  work.operations = start.operations;
  const known = work.restore(start.work);
  work.onchange();
  if (start.file && start.file.stamp !== work.stamp) {
    work.stamp = start.file.stamp ?? "";
    await open(start.file);
  } else if (!known) examples.showModal();
}

takeToken();
// The address of a restarted server may differ only after its #, which loads nothing by itself.
window.onhashchange = () => location.reload();
window.onstorage = (event) => event.key === "token" && work.onchange();
ask("studio/start").then(begin, () => {});
