// For values from outside, whose shape nobody has checked.

export type Mapping = Record<string, unknown>;

/** The way to a value inside another, such as `['links', 0, 'url']`. */
export type ValuePath = (string | number)[];

/** True for arrays too. */
export const isObject = (value: unknown): value is Mapping => typeof value === 'object' && value !== null;

export const isMapping = (value: unknown): value is Mapping => isObject(value) && !Array.isArray(value);

/** The value if it is an object, else `{}`, so that it can be destructured. */
export const toFields = (value: unknown): Mapping => (isObject(value) ? value : {});

/** Ignores inherited fields, such as `constructor` and `__proto__`. */
export const getOwnField = (value: unknown, key: string): unknown =>
  isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;

/** Trimmed. Null for a blank, and for what is not text. */
export const toNonBlank = (value: unknown): string | null =>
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

export const dropIfEmpty = <T extends object>(value: T): T | undefined =>
  isEmpty(value) ? undefined : value;

/** Ignores inherited entries such as `constructor`, since keys come from users' files. */
export const getOwn = <T>(table: Record<string, T>, key: string | undefined): T | undefined =>
  key !== undefined && Object.hasOwn(table, key) ? table[key] : undefined;

export function getValueAt(root: unknown, path: ValuePath): unknown {
  let value = root;
  for (const key of path) value = getOwnField(value, String(key));
  return value;
}

/** Assignment would take `__proto__` as an order to change the prototype. */
export function setOwn(container: object, key: string | number, value: unknown): void {
  if (key !== '__proto__') (container as Mapping)[key] = value;
  else Object.defineProperty(container, key, { value, enumerable: true, writable: true, configurable: true });
}

/** A list is left with a hole, so that its other items keep the index they have in the file. */
export function removeAt(root: unknown, path: ValuePath): void {
  const container = getValueAt(root, path.slice(0, -1));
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
