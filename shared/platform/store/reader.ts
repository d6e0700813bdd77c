import type { Clock } from '../clock.ts';
import { invalidField } from '../errors.ts';
import type { Collection } from './collection.ts';
import type { DriverReads, QueryPlan, StoredRecord, StoreLocation, StoreScalar } from './driver.ts';
import { decodeBody, encodeId, toIndexedValue } from './record.ts';

const SCAN_PAGE = 500;

/** Billed operations, counted as Firestore counts them. */
export class StoreUsage {
  reads = 0;
  writes = 0;
  readonly byCollection: Record<string, { reads: number; writes: number }> = {};

  add(kind: 'reads' | 'writes', collection: string, count: number): void {
    this[kind] += count;
    (this.byCollection[collection] ??= { reads: 0, writes: 0 })[kind] += count;
  }
}

export interface StoreScope {
  tenant: string;
  clock: Clock;
  usage: StoreUsage;
}

export interface QuerySelection<Field extends string> {
  equal?: Partial<Record<Field, StoreScalar>>;
  /** Inclusive bounds on the query's ordered field. */
  from?: StoreScalar;
  to?: StoreScalar;
}
export interface QueryOptions<Field extends string> extends QuerySelection<Field> {
  limit: number;
  /** The `next` of the previous page. */
  after?: string;
  /** Skipped documents are billed, so prefer `after`. */
  offset?: number;
}
export interface QueryPage<T> {
  items: T[];
  next?: string;
}

export function toQueryPlan<T>(collection: Collection<T>, query: string, selection: QuerySelection<string>) {
  const shape = collection.queries?.[query];
  if (!shape) throw new Error(`${collection.name} declares no query named ${query}, so it has no index`);
  const equal: Record<string, StoreScalar> = {};
  for (const [field, value] of Object.entries(selection.equal ?? {})) {
    if (value === undefined) continue;
    if (!shape.equal?.includes(field) && !shape.optional?.includes(field)) {
      throw new Error(`${collection.name}.${query} has no index for a filter on ${field}`);
    }
    equal[field] = toIndexedValue(field, value);
  }
  const missing = shape.equal?.find((field) => !(field in equal));
  if (missing) throw new Error(`${collection.name}.${query} needs a filter on ${missing}`);
  const { from, to } = selection;
  if (!shape.orderBy && (from !== undefined || to !== undefined)) {
    throw new Error(`${collection.name}.${query} has no index for a range`);
  }
  return { equal, orderBy: shape.orderBy, descending: shape.descending, from, to };
}

function parseCursor(cursor: string): QueryPlan['after'] {
  try {
    const [id, value] = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as unknown[];
    if (typeof id !== 'string' || !/^[^/]+$/.test(id)) throw new Error('not an id');
    return { id, value: toIndexedValue('cursor', value) };
  } catch {
    throw invalidField('cursor', 'is not one that this server gave out');
  }
}

/** Reads one tenant's documents, inside or outside a transaction. */
export class StoreReader {
  constructor(
    protected readonly reads: DriverReads,
    protected readonly scope: StoreScope,
  ) {}

  async get<T>(collection: Collection<T>, id: string): Promise<T | undefined> {
    return (await this.getMany(collection, [id]))[0];
  }

  /** One answer for each id, in order. */
  async getMany<T>(collection: Collection<T>, ids: readonly string[]): Promise<(T | undefined)[]> {
    this.beforeRead();
    if (ids.length === 0) return [];
    const records = await this.reads.get(this.locate(collection), ids.map(encodeId));
    this.scope.usage.add('reads', collection.name, ids.length);
    return records.map((record) => (record && this.isLive(record) ? decodeBody<T>(record) : undefined));
  }

  async query<T, Field extends string, Query extends string>(
    collection: Collection<T, Field, Query>,
    query: NoInfer<Query>,
    options: QueryOptions<NoInfer<Field>>,
  ): Promise<QueryPage<T>> {
    return this.page(collection, toQueryPlan(collection, query, options), options);
  }

  /** Every match of a declared query, fetched a page at a time. */
  async *queryAll<T, Field extends string, Query extends string>(
    collection: Collection<T, Field, Query>,
    query: NoInfer<Query>,
    selection: QuerySelection<NoInfer<Field>> = {},
  ): AsyncGenerator<T> {
    yield* this.pages(collection, toQueryPlan(collection, query, selection));
  }

  /** `queryAll`, gathered. For results known to be of modest size. */
  async list<T, Field extends string, Query extends string>(
    collection: Collection<T, Field, Query>,
    query: NoInfer<Query>,
    selection: QuerySelection<NoInfer<Field>> = {},
  ): Promise<T[]> {
    const items: T[] = [];
    for await (const item of this.queryAll(collection, query, selection)) items.push(item);
    return items;
  }

  /** The whole collection. It costs a read a document, so it belongs in jobs, not requests. */
  scan<T>(collection: Collection<T>): AsyncGenerator<T> {
    return this.pages(collection, { equal: {} });
  }

  protected beforeRead(): void {}

  protected locate<T>(collection: Collection<T>): StoreLocation {
    return { tenant: collection.global ? null : this.scope.tenant, collection: collection.name };
  }

  private isLive(record: StoredRecord): boolean {
    return record.expiresAt === undefined || record.expiresAt > this.scope.clock.now();
  }

  private async *pages<T>(collection: Collection<T>, plan: Omit<QueryPlan, 'limit'>): AsyncGenerator<T> {
    let after: string | undefined;
    do {
      const page: QueryPage<T> = await this.page(collection, plan, { limit: SCAN_PAGE, after });
      yield* page.items;
      after = page.next;
    } while (after);
  }

  private async page<T>(
    collection: Collection<T>,
    plan: Omit<QueryPlan, 'limit'>,
    { limit, offset, after }: Pick<QueryOptions<string>, 'limit' | 'offset' | 'after'>,
  ): Promise<QueryPage<T>> {
    this.beforeRead();
    const records = await this.reads.query(this.locate(collection), {
      ...plan,
      limit,
      offset,
      after: after ? parseCursor(after) : undefined,
    });
    this.scope.usage.add('reads', collection.name, Math.max(1, records.length + (offset ?? 0)));
    const last = records.length === limit ? records.at(-1) : undefined;
    const position = last && [last.id, plan.orderBy ? last.fields[plan.orderBy] : null];
    return {
      items: records.filter((record) => this.isLive(record)).map((record) => decodeBody<T>(record)),
      next: position && Buffer.from(JSON.stringify(position)).toString('base64url'),
    };
  }
}
