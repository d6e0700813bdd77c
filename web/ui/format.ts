const SPELLINGS = new Map(
  'API APIs AsyncAPI CI GitHub GitOps GraphQL gRPC HTTP ID IDs ML OpenAPI SLA SLO SSL URL URLs'
    .split(' ')
    .map((word) => [word.toLowerCase(), word]),
);

/** `end_of_life` and `endOfLife` as "End of life". */
export function humanize(word: string): string {
  const text = word
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replace(/[_-]+/g, ' ')
    .toLowerCase();
  return text.replace(
    /\S+/g,
    (each, at: number) =>
      SPELLINGS.get(each) ?? (at === 0 ? each.charAt(0).toUpperCase() + each.slice(1) : each),
  );
}

export const formatCount = (count: number) => count.toLocaleString('en');

export const pluralize = (count: number, one: string, many = `${one}s`) =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
