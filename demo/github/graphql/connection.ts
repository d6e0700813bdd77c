import { GraphQLError } from 'graphql';

const LARGEST_PAGE = 100;

export interface PageArguments {
  first?: number | null;
  after?: string | null;
}

/** `type` is the code that GitHub puts beside an error's message. */
export const typedError = (type: string, message: string): GraphQLError =>
  new GraphQLError(message, { extensions: { type } });

interface Shape<T> {
  /** For a list that may change between pages: a key that sorts as the list does, which cursors then hold. */
  order?: { key: (item: T) => string; descending: boolean };
  node: (item: T) => object;
  edge?: (item: T) => object;
}

export function toConnection<T>(
  items: T[],
  { first, after }: PageArguments,
  { order, node, edge }: Shape<T>,
) {
  if (first != null && first > LARGEST_PAGE) {
    throw typedError(
      'EXCESSIVE_PAGINATION',
      `Requesting ${first} records on the connection exceeds the \`first\` limit of ${LARGEST_PAGE} records.`,
    );
  }
  const start = after ? getPositionAfter(after, items, order) : 0;
  const getPage = () => {
    if (first != null) return items.slice(start, start + first);
    throw typedError(
      'MISSING_PAGINATION_BOUNDARIES',
      'You must provide a `first` or `last` value to properly paginate.',
    );
  };
  const toCursor = (item: T, at: number) =>
    Buffer.from(`cursor:${order?.key(item) ?? start + at}`).toString('base64');
  return {
    totalCount: items.length,
    nodes: () => getPage().map(node),
    edges: () =>
      getPage().map((item, at) => ({ cursor: toCursor(item, at), node: node(item), ...edge?.(item) })),
    pageInfo: () => {
      const cursors = getPage().map(toCursor);
      return {
        hasNextPage: start + cursors.length < items.length,
        hasPreviousPage: start > 0,
        startCursor: cursors[0],
        endCursor: cursors.at(-1),
      };
    },
  };
}

function getPositionAfter<T>(cursor: string, items: T[], order: Shape<T>['order']): number {
  const [, last] = /^cursor:(.+)$/s.exec(Buffer.from(cursor, 'base64').toString()) ?? [];
  if (last === undefined) {
    throw typedError('INVALID_CURSOR_ARGUMENTS', `\`${cursor}\` does not appear to be a valid cursor.`);
  }
  if (!order) return Number(last) + 1;
  return items.filter((item) => (order.descending ? order.key(item) >= last : order.key(item) <= last))
    .length;
}
