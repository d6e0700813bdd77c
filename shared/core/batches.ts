interface BatchLimits<T> {
  count: number;
  bytes?: number;
  getSize?: (item: T) => number;
}

/** Splits `items`, in order, into batches within the limits. An item over the byte limit goes alone. */
export function toBatches<T>(
  items: Iterable<T>,
  { count, bytes = Infinity, getSize }: BatchLimits<T>,
): T[][] {
  const all: T[][] = [];
  let current: T[] | undefined;
  let used = 0;
  for (const item of items) {
    const size = getSize?.(item) ?? 0;
    if (!current || current.length >= count || used + size > bytes) {
      all.push((current = []));
      used = 0;
    }
    current.push(item);
    used += size;
  }
  return all;
}

export const countJsonBytes = (value: unknown): number => Buffer.byteLength(JSON.stringify(value ?? null));
