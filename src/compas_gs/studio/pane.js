/** A canvas with pan and zoom, and a cursor for the keyboard. Its scale changes only when the user asks. */
/** @import { Point } from "./types" */
import { div, el, short } from "./dom.js";
import { boundsOf, COLORS, Pen, roundUp } from "./paint.js";

/** @typedef {{ move(at: Point): void, end(moved: boolean, at: Point): void }} Drag */
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** Raw moves do not wait for the next frame, so the server starts that much sooner. */
const MOVE = "onpointerrawupdate" in window ? "pointerrawupdate" : "pointermove";

export class Pane {
  centre = [6, 2];
  /** Pixels to the unit. */
  scale = 40;
  /** Where the pointer or the keyboard's cursor is. @type {Point | null} */
  cursor = null;
  keyboard = false;
  /** @type {Drag | null} */
  #drag = null;
  #due = false;

  /** @param {string} name @param {string} [className] */
  constructor(name, className = "") {
    const canvas = el("canvas", { tabIndex: 0, ariaLabel: name, role: "application" });
    this.canvas = canvas;
    this.caption = div("caption", name);
    this.element = div(`pane ${className}`, canvas, this.caption);
    new ResizeObserver(() => this.redraw()).observe(canvas);
    canvas.onpointerdown = (event) => this.#down(event);
    canvas.onpointermove = (event) => this.#point(event);
    canvas.onpointerleave = () => this.#hover(null, false);
    canvas.onkeydown = (event) => this.#key(event);
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.#zoom(1.0015 ** -(event.deltaY * (event.deltaMode ? 30 : 1)), this.#at(event));
    };
  }

  /** @param {Pen} _pen */
  paint(_pen) {}
  /** What a press takes hold of. Without anything, it pans. @param {Point} _at @returns {Drag | null} */
  grab(_at) {
    return null;
  }
  /** @param {Point} _at */
  click(_at) {}
  /** @param {Point | null} _at */
  hover(_at) {}
  /** Moves what is selected, from the keyboard. @param {Point} _step */
  nudge(_step) {}

  get size() {
    return [this.canvas.clientWidth, this.canvas.clientHeight];
  }

  /** The spacing of the grid. */
  get step() {
    return roundUp(16 / this.scale);
  }

  /** A function that takes points to the screen. */
  get place() {
    const [[width, height], [a, b], scale] = [this.size, this.centre, this.scale];
    return (/** @type {Point} */ [x, y]) => [width / 2 + (x - a) * scale, height / 2 - (y - b) * scale];
  }

  /** @param {Point[]} points */
  fit(points, margin = 70) {
    if (!points.length || !this.size[0]) return;
    const [low, high] = boundsOf(points);
    const crowding = Math.max(
      ...this.size.map((room, axis) => (high[axis] - low[axis]) / Math.max(room - 2 * margin, room / 3)),
    );
    this.centre = [0, 1].map((axis) => (low[axis] + high[axis]) / 2);
    if (crowding > 0) this.scale = 1 / crowding;
    this.redraw();
  }

  redraw() {
    if (this.#due) return;
    this.#due = true;
    requestAnimationFrame(() => {
      this.#due = false;
      if (!this.canvas.isConnected) return;
      const pen = new Pen(this.canvas, this.size[0], this.size[1]);
      this.paint(pen);
      if (this.keyboard && this.cursor) {
        const [x, y] = this.place(this.cursor);
        pen.lines(
          [
            [
              [x - 12, y],
              [x + 12, y],
            ],
            [
              [x, y - 12],
              [x, y + 12],
            ],
          ],
          COLORS.motion,
          1.5,
        );
      }
    });
  }

  /** @param {Pen} pen @param {string} unit */
  scaleBar(pen, unit) {
    const [length, y] = [roundUp(60 / this.scale), this.size[1] - 14];
    const end = 14 + length * this.scale;
    pen.lines(
      [
        [
          [14, y - 5],
          [14, y],
          [end, y],
          [end, y - 5],
        ],
      ],
      "#5d6470",
    );
    pen.text(`${short(length)} ${unit}`, [[(14 + end) / 2, y - 10]], "#5d6470");
  }

  /** @param {MouseEvent} event */
  #at(event) {
    const box = this.canvas.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
    return [this.centre[0] + x / this.scale, this.centre[1] - y / this.scale];
  }

  /** @param {number} factor @param {Point} about */
  #zoom(factor, about) {
    this.centre = about.map((value, axis) => value + (this.centre[axis] - value) / factor);
    this.scale *= factor;
    this.redraw();
  }

  /** @param {Point | null} at @param {boolean} keyboard */
  #hover(at, keyboard) {
    [this.cursor, this.keyboard] = [at, keyboard];
    this.hover(at);
    this.redraw();
  }

  /** @param {PointerEvent} event */
  #point(event) {
    if (!this.#drag) this.#hover(this.#at(event), false);
  }

  /** @param {PointerEvent} down */
  #down(down) {
    const start = this.#at(down);
    const pan = (/** @type {Point} */ at) => {
      this.centre = this.centre.map((value, axis) => value + start[axis] - at[axis]);
      this.redraw();
    };
    const drag = (down.button === 0 && this.grab(start)) || { move: pan, end() {} };
    const done = new AbortController();
    let moved = false;
    this.#drag = drag;
    this.canvas.setPointerCapture(down.pointerId);
    const move = (/** @type {PointerEvent} */ event) => {
      moved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > 3;
      this.cursor = this.#at(event);
      if (moved) drag.move(this.cursor);
    };
    const end = (/** @type {PointerEvent} */ event) => {
      done.abort();
      this.#drag = null;
      drag.end(moved, event.type === "pointerup" ? this.#at(event) : (this.cursor ?? start));
      if (!moved && down.button === 0) this.click(start);
    };
    this.canvas.addEventListener(MOVE, /** @type {EventListener} */ (move), { signal: done.signal });
    this.canvas.addEventListener("pointerup", end, { signal: done.signal });
    this.canvas.addEventListener("pointercancel", end, { signal: done.signal });
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const [way, step, at] = [ARROWS[event.key], this.step, this.cursor ?? this.centre];
    if (way && event.shiftKey) this.nudge(way.map((value) => value * step));
    else if (way) {
      const next = at.map((value, axis) => Number(((Math.round(value / step) + way[axis]) * step).toPrecision(12)));
      if (this.place(next).some((pixel, axis) => pixel < 20 || pixel > this.size[axis] - 20)) this.centre = next;
      this.#hover(next, true);
    } else if (event.key === "Enter") this.click(at);
    else if ("+=-".includes(event.key) && !event.ctrlKey && !event.metaKey)
      this.#zoom(event.key === "-" ? 0.8 : 1.25, at);
    else return;
    event.preventDefault();
  }
}

/** The index of the nearest of some polylines, or points, that is within reach, and otherwise -1.
 * @param {Point[][]} lines @param {Point} at @param {number} reach */
export function nearest(lines, at, reach) {
  const gaps = lines.map((line) => Math.hypot(...foot(line, at).map((value, axis) => value - at[axis])));
  const best = gaps.reduce((least, gap, index) => (gap < gaps[least] ? index : least), 0);
  return gaps[best] <= reach ? best : -1;
}

/** The point of a line that is nearest to another. @param {Point[]} line @param {Point} at */
export function foot([[a, b], [c, d] = [a, b]], [x, y]) {
  const share = Math.min(1, Math.max(0, ((x - a) * (c - a) + (y - b) * (d - b)) / ((c - a) ** 2 + (d - b) ** 2 || 1)));
  return [a + share * (c - a), b + share * (d - b)];
}
