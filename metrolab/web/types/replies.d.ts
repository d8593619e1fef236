// What the server's routes answer, as far as the pages read it. Only the type checker reads this file.

export type Language = "en" | "zh";
type Text = string | null;
type Pair = [string, string];

/** The body of any reply that refuses. `problems` holds those of a form, by the key of their field. */
export interface Refused {
  error?: string;
  code?: string;
  problems?: Record<string, string>;
}

// The lab: lab_routes.py and home.py.

export interface Lab {
  folder: string;
  is_lab: boolean;
  name: Text;
  language: Language;
  people: string[];
  methods: Record<string, string>;
}

export interface UnderWay {
  key: string;
  kind: TaskKind;
  title: string;
  asks: boolean;
  step?: number | null;
  steps?: number | null;
}

type TaskKind = "run" | "adding" | "queue";

export interface Item {
  name?: Text;
  serial?: Text;
}

export interface Outcome {
  status: "complete" | "running" | "waiting" | "interrupted" | "aborted" | "not_started";
  verdict: "pass" | "fail" | "undecided" | null;
  item: Item;
  simulated: boolean;
}

export interface RecentRun extends Outcome {
  run: string;
  title: string;
  number: Text;
  started: string;
}

export interface Rig {
  id: string;
  name: string;
  simulated: boolean;
  check: { state: "answers" | "fault" | "in use" | "by hand"; problems: string[]; time: string } | null;
}

export interface Queue {
  running: boolean;
  notes: string[];
  morning: (Outcome & { run: Text; reason: Text })[];
  entries: {
    number: number;
    title: string;
    run: Text;
    state: "queued" | "started" | "done" | "removed";
    item: Item;
    repeat: [number, number];
    start: Text;
    end: string;
  }[];
}

export interface DueStandard {
  id: string;
  name: Text;
  valid_until: Text;
  days_left: number | null;
  state: "due" | "overdue" | "unreadable";
  problem: Text;
}

export interface Home {
  rigs: Rig[];
  queue: Queue;
  runs: RecentRun[];
  standards: DueStandard[];
}

// A form: forms.py.

export interface Entry {
  key: string;
  title: string;
  help: Text;
  kind: "text" | "number" | "list" | "choice" | "choices" | "date" | "moment" | "group";
  unit: Text;
  default: Text;
  required: boolean;
  usual: boolean;
  choices: Pair[];
  entries: Entry[];
}

export type FormValues = Record<string, string | string[]>;

interface Form {
  entries: Entry[];
  jobs: { name: string; values: FormValues; left_out: string[] }[];
}

// A run under way: live.py and pictures.py.

export interface Progress {
  step: number;
  steps: number;
  stage: string;
  title: string;
  seconds_left: number | null;
  waiting_seconds: number | null;
  behind: string[];
  ahead: string[];
}

export interface Question {
  id: string;
  topic: string;
  kind: "confirm" | "yes_no" | "text" | "quantity";
  text: string;
  unit: string;
  default: Text;
  typed: boolean;
  complaint: Text;
  may_go_back: boolean;
}

export interface Told {
  text: string;
  warning: boolean;
}

export type Tilt = [number, number | null];

export interface LiveValue {
  title: string;
  text: string;
  tilt?: Tilt;
}

export interface Reading {
  number: number;
  time: string;
  part: string;
  values: Pair[];
  files: string[];
  superseded: Text;
}

export interface Room {
  temperature: number;
  humidity: number | null;
  time: string;
  within_k: number | null;
  ok: boolean | null;
}

export interface Stage {
  title: string;
  state: "done" | "current" | "to do";
}

export interface Controls {
  pausing: boolean;
  paused: boolean;
  may_retake: boolean;
  may_retake_last: boolean;
}

export interface Live {
  run: Text;
  going: boolean;
  stopping: boolean;
  progress: Progress | null;
  instruction: Text;
  asked_elsewhere: Text | false;
  messages: Told[];
  values: LiveValue[];
  /** Only for what this server runs itself. */
  own:
    | (Controls & {
        kind: TaskKind;
        title: string;
        question: Question | null;
        drawing: Text;
        picture: number | false | null;
        problem: Text;
      })
    | null;
  record: {
    title: string;
    item: Item;
    simulated: boolean;
    outline: Stage[];
    readings: Reading[];
    curve: string;
    room: Room | null;
  } | null;
}

export interface Figure {
  svg: string;
  caption: string;
}

export interface CameraView {
  image: string;
  size: [number, number];
  outlines: [number, number][][];
  problem: Text;
  sharpness: number;
}

// A run that has ended: results.py.

export type SigningRole = "calibrator" | "checker" | "approver";

export interface Table {
  kind: "table";
  header: string[];
  rows: string[][];
  caption: string;
  text_columns: number;
}

export type Content =
  | { kind: "paragraph"; text: string }
  | { kind: "verdict"; rule: string }
  | { kind: "bullets"; items: string[] }
  | { kind: "fields"; items: Pair[] }
  | ({ kind: "figure" } & Figure)
  | Table;

export interface Ended extends Outcome {
  run: string;
  title: string;
  operator: Text;
  started: string;
  number: Text;
  signatures: { [Role in SigningRole]?: { by: string; time: string } };
  reason: Text;
  incidents: { time: string; text: string }[];
  problem: Text;
  rigs: Record<string, string>;
}

export interface Complete extends Ended {
  status: "complete";
  sentence: string;
  warnings: string[];
  unstated: string[];
  sections: { title: string; content: Content[] }[];
  budgets: { label: string; U: string; k: string; lines: { source: string; u: string; share: number }[] }[];
  people: { name: string; roles: SigningRole[] }[];
}

interface Incomplete extends Ended {
  status: Exclude<Outcome["status"], "complete">;
}

interface History {
  svg: Text;
  rows: { run: string; date: string; simulated: boolean; label: string; value: string; U: string; flagged: boolean }[];
}

export type RunPath = `runs/${string}`;

/** What a GET of this path under /api/ answers. */
export type Reply<Path> = Path extends "words"
  ? Record<string, string>
  : Path extends "pulse"
    ? { has_token: boolean; under_way: UnderWay[] }
    : Path extends "lab"
      ? Lab
      : Path extends "home"
        ? Home
        : Path extends `forms/${string}`
          ? Form
          : Path extends `${RunPath}/curve`
            ? Figure | null
            : Path extends `${RunPath}/camera`
              ? CameraView | null
              : Path extends `${RunPath}/readings`
                ? { count: number; readings: Reading[] }
                : Path extends `${RunPath}/history`
                  ? History
                  : Path extends `${RunPath}/pages`
                    ? string[]
                    : Path extends RunPath
                      ? Complete | Incomplete
                      : never;

/** What a POST to this path answers. */
export type Posted<Path> = Path extends `forms/${string}` ? { key: string } : unknown;
