interface BatchLimits<T> {
  count: number;
  bytes?: number;
  sizeOf?: (item: T) => number;
}

/** Splits `items`, in order, into batches within the limits. An item over the byte limit goes alone. */
export function batches<T>(items: Iterable<T>, { count, bytes = Infinity, sizeOf }: BatchLimits<T>): T[][] {
  const all: T[][] = [];
  let current: T[] | undefined;
  let used = 0;
  for (const item of items) {
    const size = sizeOf?.(item) ?? 0;
    if (!current || current.length >= count || used + size > bytes) {
      all.push((current = []));
      used = 0;
    }
    current.push(item);
    used += size;
  }
  return all;
}

export const jsonBytes = (value: unknown): number => Buffer.byteLength(JSON.stringify(value ?? null));
