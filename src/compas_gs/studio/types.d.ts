export type Point = number[];
export type Support = { node: number; type: string; direction?: Point; length?: number; force?: number };
export type Load = { node: number; force?: Point; direction?: Point; case?: string; length?: number };
export type Free = { node: number; along?: Point; edit_only?: boolean };

/** The model file. Keys that the page does not edit are passed on as they are. */
export type Model = {
  nodes: Point[];
  bars: number[][];
  supports?: Support[];
  loads?: Load[];
  prescribed?: { bar: number; force?: number; force_density?: number }[];
  free?: Free[];
  units?: { length?: string; force?: string };
  combinations?: Record<string, Record<string, number>>;
  [key: string]: unknown;
};
export type Upload = { name: string; content: string; stamp?: string };
export type Options = Record<string, unknown>;
export type Request = { operation: string; input: { source: object } | { file: Upload }; options: Options };

/** What undo steps through. `file` is what was opened, until the model is edited. */
export type Work = { title: string; model: Model; file: Upload | null; command: string; options: Record<string, Options> };
export type Saved = { work: Work; past?: Work[]; time: number; stamp: string; tab: string };

export type Figure = { nodes: Point[]; forces: number[]; loads: Point[]; reactions: Point[]; points: Point[]; edges: number[][]; remarks: Note[] };
export type Note = { kind: string; code: string; message: string };
export type Details = {
  summary: string;
  notes: Note[];
  selfStresses: number;
  independent: number[];
  loadPath: number;
  letters: string[];
  spots: number[][];
};
export type Failure = { code: string; message: string; displacements?: Point[] };

/** A member is a bar, a load or a reaction. A space is a point of the force diagram. */
export type Target = { kind: "node" | "bar" | "load" | "reaction" | "space"; index: number };
export type Solid = {
  name: string;
  points: Point[];
  faces: [number[], string][];
  lines: [number[], string][];
  heights?: boolean;
  handles?: number[];
};
/** A `shared` option is set once for all operations. `former` is its name in an earlier release, if it had another. */
export type Option = {
  name: string;
  kind: string;
  help: string;
  metavar: string;
  choices: string[];
  repeats: boolean;
  shared: boolean;
  former: string;
};
export type Operation = { name: string; summary: string; standalone: boolean; options: Option[] };
export type Example = { file: string; command: string; about: string; title: string; lines: Point[][] };
export type Catalogue = { operations: Operation[]; examples: Example[]; formats: string[]; suffixes: string[] };

/** `request` is what Export writes. `refresh` is called when the view is shown, and after each change of the work. */
export type View = { element: HTMLElement; refresh(): void; request(): Request | null; key?(event: KeyboardEvent): void };
