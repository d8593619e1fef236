// The types of what static/page.js builds pages with. Only the type checker reads this file.

/** What an element may hold. Nothing is shown for `false`, `null`, `undefined` or an empty text. */
export type Child = Node | string | number | boolean | null | undefined | Child[];

type ByTag<Tag> = Tag extends keyof HTMLElementTagNameMap ? HTMLElementTagNameMap[Tag] : HTMLElement;

/** The element that a selector such as "p.note" stands for. */
export type ElementFor<Selector> = Selector extends `${infer Tag}.${string}` ? ByTag<Tag> : ByTag<Selector>;

export type EventAt<Target> = Event & { target: Target };

/** `true` sets an attribute with no value. `false`, `null` and `undefined` leave it out. */
export type Attribute = string | number | boolean | null | undefined;

type HtmlName =
  | "alt"
  | "autocomplete"
  | "checked"
  | "disabled"
  | "download"
  | "for"
  | "href"
  | "id"
  | "lang"
  | "list"
  | "max"
  | "multiple"
  | "name"
  | "open"
  | "placeholder"
  | "required"
  | "role"
  | "selected"
  | "spellcheck"
  | "src"
  | "type"
  | "value"
  | `aria-${string}`
  | `data-${string}`;

export type Properties = { [Name in HtmlName]?: Attribute } & {
  style?: Partial<CSSStyleDeclaration>;
  onchange?: (event: EventAt<HTMLInputElement>) => unknown;
  onclick?: (event: EventAt<HTMLElement>) => unknown;
  onclose?: () => unknown;
  ondrop?: (event: DragEvent) => unknown;
  oninput?: (event: EventAt<HTMLInputElement>) => unknown;
  onkeydown?: (event: KeyboardEvent) => unknown;
  onsubmit?: (event: EventAt<HTMLFormElement>) => unknown;
};

export type Nothing = false | 0 | "" | null | undefined;

/** An element that is drawn from data. It is emptied when it is shown nothing. */
export type Region<Data> = HTMLElement & { show(data: Data | Nothing): void };

export type Tone = "good" | "bad" | "warn" | "busy" | "plain";
