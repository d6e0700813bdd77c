import {
  CursorContents,
  type BackstageOrdering,
  type ByQueryBody,
  type ByQueryQuery,
  type EntitiesQuery,
} from '../../schemas/backstage-api.ts';
import type { Mapping } from '../core/values.ts';
import type { Context } from '../platform/context.ts';
import { invalidField } from '../platform/errors.ts';
import { requireValid } from '../platform/validation.ts';
import { compareSortValues, loadBackstageTable, type BackstageTable } from './internal/table.ts';
import { parseFilters, PredicateMatcher } from './predicate.ts';

/** Backstage's own default. */
const PAGE_SIZE = 200;

type RowQuery = Pick<ByQueryBody, 'query' | 'orderBy' | 'fullTextFilter'>;

export const splitCommas = (values: readonly string[] = []): string[] =>
  values.flatMap((value) => value.split(',').map((each) => each.trim())).filter(Boolean);

function parseOrdering(parameter: string, field = '', order = 'asc'): BackstageOrdering {
  if (!field || (order !== 'asc' && order !== 'desc'))
    throw invalidField(parameter, 'must give a field and asc or desc');
  return { field, order };
}

// Plain base64, because Backstage's client looks inside a cursor to choose between GET and POST.
const encodeCursor = (contents: object) => Buffer.from(JSON.stringify(contents)).toString('base64');

function decodeCursor(parameter: string, cursor: string): unknown {
  try {
    return JSON.parse(Buffer.from(cursor.replaceAll(' ', '+'), 'base64').toString());
  } catch {
    throw invalidField(parameter, 'is not one that this server gave out');
  }
}

/** The positions of the rows that match, in order. */
function select(table: BackstageTable, { query, orderBy = [], fullTextFilter: text }: RowQuery): number[] {
  const matcher = new PredicateMatcher(table);
  const masks = [matcher.match(query)];
  if (text?.term.trim()) {
    masks.push(
      matcher.matchText(
        text.term,
        text.fields?.length ? text.fields : [orderBy[0]?.field ?? 'metadata.name'],
      ),
    );
  }
  const mask = matcher.all(masks);
  return table.order(orderBy).filter((position) => mask[position]);
}

function presentAll(table: BackstageTable, positions: number[], fields: string[] | undefined): Mapping[] {
  const wanted = splitCommas(fields);
  return positions.flatMap((position) => table.rows[position] ?? []).map((row) => table.present(row, wanted));
}

/** How many of `positions` come before the cursor's edge, counting the edge itself when going forwards. */
function countBefore(
  table: BackstageTable,
  positions: number[],
  { edge, backwards, orderBy = [] }: CursorContents,
): number {
  let [low, high] = [0, positions.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const comparison = compareSortValues(table.getSortValues(positions[middle] ?? 0, orderBy), edge, orderBy);
    if (comparison < 0 || (comparison === 0 && !backwards)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A cursor holds sort values and not an offset, so changes between pages neither skip nor repeat an entity. */
export async function queryEntities(ctx: Context, request: ByQueryBody) {
  const table = await loadBackstageTable(ctx);
  const cursor =
    request.cursor &&
    requireValid(CursorContents, decodeCursor('cursor', request.cursor), { subject: 'cursor' });
  const { query, orderBy = [], fullTextFilter } = cursor || request;
  const positions = select(table, { query, orderBy, fullTextFilter });

  const { limit = PAGE_SIZE, offset = 0 } = request;
  const anchor = cursor ? countBefore(table, positions, cursor) : offset;
  const [start, end] =
    cursor && cursor.backwards ? [Math.max(0, anchor - limit), anchor] : [anchor, anchor + limit];
  const page = positions.slice(start, end);
  const toCursor = (position: number | undefined, backwards: boolean) =>
    position === undefined
      ? undefined
      : encodeCursor({
          query,
          orderBy,
          fullTextFilter,
          edge: table.getSortValues(position, orderBy),
          backwards,
        });
  return {
    items: presentAll(table, page, request.fields),
    totalItems: positions.length,
    pageInfo: {
      nextCursor: end < positions.length ? toCursor(page.at(-1), false) : undefined,
      prevCursor: start > 0 ? toCursor(page[0], true) : undefined,
    },
  };
}

export function parseQueryParameters(parameters: ByQueryQuery): ByQueryBody {
  const { filter, orderField, fullTextFilterTerm: term, fullTextFilterFields, ...paging } = parameters;
  return {
    ...paging,
    query: parseFilters(filter),
    orderBy: orderField?.map((each) => parseOrdering('orderField', ...each.split(','))),
    fullTextFilter: term ? { term, fields: splitCommas(fullTextFilterFields) } : undefined,
  };
}

/** The older listing: everything that matches unless there is a limit, and the cursor of the next page. */
export async function listEntities(ctx: Context, { filter, order, fields, after, ...paging }: EntitiesQuery) {
  const table = await loadBackstageTable(ctx);
  const resumed = after ? (decodeCursor('after', after) as typeof paging | null) : undefined;
  const { offset = 0, limit = Infinity } = { ...paging, ...resumed };
  if (!Number.isInteger(offset) || !(limit >= 0))
    throw invalidField('after', 'is not one that this server gave out');
  const orderBy = order?.map((each) =>
    parseOrdering('order', each.slice(each.indexOf(':') + 1), each.split(':')[0]),
  );
  const positions = select(table, { query: parseFilters(filter), orderBy });
  const end = offset + limit;
  return {
    items: presentAll(table, positions.slice(offset, end), fields),
    next: limit > 0 && end < positions.length ? encodeCursor({ limit, offset: end }) : undefined,
  };
}

export async function countFacets(ctx: Context, names: readonly string[], query: Mapping | undefined) {
  const table = await loadBackstageTable(ctx);
  const mask = new PredicateMatcher(table).match(query);
  const countValues = (name: string) => {
    const counts: { value: string; count: number }[] = [];
    for (const { label, positions } of table.column(name).values()) {
      let count = 0;
      for (const position of positions) count += mask[position] ?? 0;
      if (count > 0) counts.push({ value: label, count });
    }
    return counts.sort((a, b) => (a.value < b.value ? -1 : 1));
  };
  return { facets: Object.fromEntries(names.map((name) => [name, countValues(name)])) };
}
