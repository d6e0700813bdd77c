// For values from outside, whose shape nobody has checked.

export type Mapping = Record<string, unknown>;

/** The way to a value inside another, such as `['links', 0, 'url']`. */
export type Path = (string | number)[];

/** Lists too. */
export const isObject = (value: unknown): value is Mapping => typeof value === 'object' && value !== null;

export const isMapping = (value: unknown): value is Mapping => isObject(value) && !Array.isArray(value);

/** Anything but an object has none. */
export const fieldsOf = (value: unknown): Mapping => (isObject(value) ? value : {});

/** `constructor` and `__proto__` find nothing. */
export const ownField = (value: unknown, key: string): unknown =>
  isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;

/** Trimmed. Null for a blank, and for what is not text. */
export const filledText = (value: unknown): string | null =>
  (typeof value === 'string' && value.trim()) || null;

/** Undefined when it is not JSON. The parser's message is dropped, since it quotes the text. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export const isList = (value: unknown): value is unknown[] => Array.isArray(value);

export const isEmpty = (value: object): boolean => Object.keys(value).length === 0;

export const unlessEmpty = <T extends object>(value: T): T | undefined =>
  isEmpty(value) ? undefined : value;

/** A table's own entry: keys come from files, and `constructor` must find nothing. */
export const entryOf = <T>(table: Record<string, T>, key: string | undefined): T | undefined =>
  key !== undefined && Object.hasOwn(table, key) ? table[key] : undefined;

export function valueAt(root: unknown, path: Path): unknown {
  let value = root;
  for (const key of path) value = ownField(value, String(key));
  return value;
}

/** Assignment would take `__proto__` as an order to change the prototype. */
export function setOwn(container: object, key: string | number, value: unknown): void {
  if (key !== '__proto__') (container as Mapping)[key] = value;
  else Object.defineProperty(container, key, { value, enumerable: true, writable: true, configurable: true });
}

/** A list is left with a hole, so that its other items keep the index they have in the file. */
export function removeAt(root: unknown, path: Path): void {
  const container = valueAt(root, path.slice(0, -1));
  if (isObject(container)) Reflect.deleteProperty(container, path.at(-1) ?? '');
}

/** A deep copy without holes and undefined values. */
export function compact<T>(value: T): T {
  if (isList(value)) return value.filter((item) => item !== undefined).map(compact) as T;
  if (!isMapping(value)) return value;
  const copy = {};
  for (const key of Object.keys(value)) if (value[key] !== undefined) setOwn(copy, key, compact(value[key]));
  return copy as T;
}

export const omit = (mapping: Mapping, keys: readonly string[]): Mapping =>
  Object.fromEntries(Object.entries(mapping).filter(([key]) => !keys.includes(key)));

export const pick = (mapping: Mapping, keys: readonly string[]): Mapping =>
  Object.fromEntries(Object.entries(mapping).filter(([key]) => keys.includes(key)));
