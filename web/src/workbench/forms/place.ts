// What a control reads and writes. Nothing here trusts the types of a user's file.
import type { ScenarioFile } from "../scenario";
import type { Store } from "../store";

export interface Binding {
  readonly store: Store;
  /** As the server names it in a problem. */
  readonly field: string;
  get(): unknown;
  /** Undefined removes the key. May throw a sentence for the user. */
  set(draft: ScenarioFile, value: unknown): void;
}

type Key = string | number;
type Table = Record<Key, unknown>;

/** A table or a list. */
const hasKeys = (value: unknown): value is Table => typeof value === "object" && value !== null;
const child = (table: unknown, key: Key) => (hasKeys(table) && Object.hasOwn(table, key) ? table[key] : undefined);

/** A key of the scenario, a row of one of its lists, or the whole. */
export class Place implements Binding {
  constructor(
    readonly store: Store,
    private readonly path: Key[] = [],
  ) {}

  at(...keys: Key[]): Place {
    return new Place(this.store, [...this.path, ...keys]);
  }

  get field(): string {
    return this.path.map((key, i) => (typeof key === "number" ? `[${key}]` : i ? `.${key}` : key)).join("");
  }

  get(): unknown {
    return this.path.reduce(child, this.store.state.scenario);
  }

  has(key: Key): boolean {
    return child(this.get(), key) !== undefined;
  }

  /** The value as text, or `otherwise` if there is none. */
  text(otherwise = ""): string {
    return String(this.get() ?? otherwise);
  }

  rows(): unknown[] {
    const value = this.get();
    return Array.isArray(value) ? value : [];
  }

  set(draft: ScenarioFile, value: unknown): void {
    let table = draft as Table;
    for (const [i, key] of this.path.entries()) {
      if (i === this.path.length - 1) {
        if (value === undefined) Reflect.deleteProperty(table, key);
        else table[key] = value;
        return;
      }
      if (!hasKeys(table[key])) {
        if (value === undefined) return;
        table[key] = typeof this.path[i + 1] === "number" ? [] : {};
      }
      table = table[key] as Table;
    }
  }

  /** Takes a row out of this list, and the list with its last row. */
  remove(draft: ScenarioFile, row: number): void {
    if (this.rows().length > 1) (this.path.reduce(child, draft) as unknown[]).splice(row, 1);
    else this.set(draft, undefined);
  }

  /** This place, read or written in a way of its own. */
  but(change: Partial<Omit<Binding, "store">>): Binding {
    return { store: this.store, field: this.field, get: () => this.get(), set: this.set.bind(this), ...change };
  }

  /** An entry of a table whose keys are the user's names. The table is made anew, as one may be `__proto__`. */
  entry(name: string): Binding {
    return this.but({
      field: this.at(name).field,
      get: () => child(this.get(), name),
      set: (draft, value) => {
        const table = this.get();
        const entries = new Map(hasKeys(table) ? Object.entries(table) : []);
        if (value === undefined) entries.delete(name);
        else entries.set(name, value);
        this.set(draft, entries.size ? Object.setPrototypeOf(Object.fromEntries(entries), null) : undefined);
      },
    });
  }
}

/** The value of several places that differ. */
export const mixed = Symbol("mixed");

export function common(values: unknown[]): unknown {
  return values.every((value) => value === values[0]) ? values[0] : mixed;
}

/** One control for several places, of which there is at least one. */
export function together(bindings: Binding[]): Binding {
  const { store, field } = bindings[0] as Binding;
  return {
    store,
    field,
    get: () => common(bindings.map((binding) => binding.get())),
    set: (draft, value) => bindings.forEach((binding) => binding.set(draft, value)),
  };
}
