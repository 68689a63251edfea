/** Builds the page's elements. Text always goes in as text, so nothing in a file can become markup. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {...(Node | string)} children
 */
export function el(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (element);
}

/** @param {string} className @param {...(Node | string)} children */
export const div = (className, ...children) => el("div", { className }, ...children);

/** The label of an option's field. @param {string} name */
export const labelOf = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

/** A message, with each option that it names in backquotes as the label of its field. @param {string} text */
const spelled = (text) =>
  text.replace(
    /`([a-z_]+)(?:='?([\w.-]+)'?)?`/g,
    (_, name, value) => `“${labelOf(name)}”${value ? ` at ${value}` : ""}`,
  );

/** @param {string} text @param {string} [className] */
export const p = (text, className = "") => el("p", { className }, spelled(text));

/** @param {string} text @param {() => unknown} onclick @param {string} [className] */
export const button = (text, onclick, className = "") => el("button", { type: "button", onclick, className }, text);

/** @param {string} text @param {HTMLElement} control @param {string} [title] */
export function field(text, control, title = "") {
  control.ariaLabel = text;
  return el("label", { className: "field", title }, text, control);
}

/** @param {string[]} choices @param {string} value @param {(value: string) => void} change */
export function select(choices, value, change) {
  const control = el("select", {}, ...choices.map((choice) => el("option", { value: choice }, choice)));
  control.value = value;
  control.onchange = () => change(control.value);
  return control;
}

/** @param {string} text @param {boolean} checked @param {(checked: boolean) => void} change */
export function checkbox(text, checked, change) {
  const control = el("input", { type: "checkbox", checked, onchange: () => change(control.checked) });
  return field(text, control);
}

/** A field for a number. An empty one gives null, and anything else that is no number is refused.
 * @param {string} text @param {number | undefined} value @param {(value: number | null) => void} change */
export function numberField(text, value, change) {
  const control = el("input", { inputMode: "decimal", value: value === undefined ? "" : short(value, 10) });
  control.onchange = () => {
    const typed = control.value.trim();
    control.setCustomValidity(Number.isFinite(Number(typed)) ? "" : "Type a number, with a point for decimals.");
    if (control.reportValidity()) change(typed ? Number(typed) : null);
  };
  return field(text, control);
}

/** @param {number} value */
export const short = (value, digits = 4) => String(Number(value.toPrecision(digits)));

/** A picture from the server. As an image, it can run no script. @param {BlobPart} svg @param {string} alt */
export function picture(svg, alt) {
  const src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  return el("img", { src, alt, onload: () => URL.revokeObjectURL(src) });
}

/** @param {string} base64 */
export const bytesOf = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

/** Shows a message across the top, or with none takes it away. @param {string} text @param {Node[]} offers */
export function announce(text, ...offers) {
  const alert = /** @type {HTMLElement} */ (document.getElementById("alert"));
  alert.replaceChildren(`${spelled(text)} `, ...offers);
  alert.hidden = !text;
}

/** What is to be refilled once a pressed control is let go. Replacing it sooner would lose its click.
 * @type {Map<HTMLElement, () => void> | null} */
let waiting = null;
document.addEventListener("pointerdown", ({ target }) => {
  if (target instanceof Element && target.closest("button, [type=checkbox]")) waiting ??= new Map();
});
for (const type of ["pointerup", "pointercancel"])
  document.addEventListener(type, () =>
    setTimeout(() => {
      const tasks = [...(waiting?.values() ?? [])];
      waiting = null;
      for (const task of tasks) task();
    }),
  );

/** Replaces a panel's content, and keeps the keyboard on the control of the same name.
 * @param {HTMLElement} panel @param {(Node | string)[]} children */
export function refill(panel, children) {
  if (waiting) return void waiting.set(panel, () => refill(panel, children));
  const name = (/** @type {Element} */ control) => control.ariaLabel ?? control.textContent;
  const focused =
    document.activeElement && panel.contains(document.activeElement) ? name(document.activeElement) : null;
  panel.replaceChildren(...children);
  const again = [...panel.querySelectorAll("input, select, button")].find((control) => name(control) === focused);
  if (again instanceof HTMLElement) again.focus();
  if (again instanceof HTMLInputElement) again.select();
}
