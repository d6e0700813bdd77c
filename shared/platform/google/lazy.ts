export interface Lazy<T> {
  get(): Promise<T>;
  /** Undefined while nobody has asked for it. */
  readonly started: Promise<T> | undefined;
}

/** Each Google client takes half a second to load, so an instance loads only those that it uses. */
export function createLazy<T>(create: () => Promise<T>): Lazy<T> {
  let started: Promise<T> | undefined;
  return {
    get: () => (started ??= create()),
    get started() {
      return started;
    },
  };
}
