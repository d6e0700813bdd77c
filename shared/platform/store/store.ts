import { toBatches } from '../../core/batches.ts';
import { MIB } from '../limits/units.ts';
import type { Collection } from './collection.ts';
import type { StoreDriver } from './driver.ts';
import { StoreReader, toQueryPlan, type QuerySelection, type StoreScope } from './reader.ts';
import { countRecordBytes } from './record.ts';
import { Transaction, TransactionAttempt } from './transaction.ts';

const ENTRIES_PER_BILLED_READ = 1000;
const DELETED_BYTES_PER_COMMIT = 5 * MIB;
/** So many fit in a commit, whatever their size. */
const DELETES_PER_COMMIT = 9;

/** One tenant's documents. No method takes a tenant, so a feature cannot name another's data. */
export class Store extends StoreReader {
  constructor(
    private readonly driver: StoreDriver,
    scope: StoreScope,
  ) {
    super(driver, scope);
  }

  async transaction<Result>(work: (tx: Transaction) => Promise<Result> | Result): Promise<Result> {
    let attempt = new TransactionAttempt();
    let result: Result | undefined;
    await this.driver.transact(async (reads) => {
      attempt = new TransactionAttempt();
      result = await work(new Transaction(reads, this.scope, attempt));
      return attempt.finish(reads, this.scope);
    });
    for (const { location } of attempt.writes.values())
      this.scope.usage.add('writes', location.collection, 1);
    for (const action of attempt.afterCommit) await action();
    return result as Result;
  }

  put<T>(collection: Collection<T>, id: string, document: NoInfer<T>): Promise<void> {
    return this.transaction((tx) => tx.put(collection, id, document));
  }

  delete<T>(collection: Collection<T>, id: string): Promise<void> {
    return this.transaction((tx) => tx.delete(collection, id));
  }

  /** Takes several commits, so it may stop part of the way. */
  async deleteMany<T>(collection: Collection<T>, ids: readonly string[]): Promise<void> {
    for (const batch of toBatches(ids, { count: DELETES_PER_COMMIT }))
      await this.transaction((tx) => batch.forEach((id) => tx.delete(collection, id)));
  }

  /** Deletes up to `limit` documents, whichever they are, and says how many. */
  async deleteSome<T>(collection: Collection<T>, limit: number): Promise<number> {
    const location = this.locate(collection);
    const found = await this.driver.query(location, { equal: {}, limit });
    this.scope.usage.add('reads', collection.name, Math.max(1, found.length));
    // Firestore counts what a commit deletes towards its size.
    for (const batch of toBatches(found, {
      count: limit,
      bytes: DELETED_BYTES_PER_COMMIT,
      getSize: countRecordBytes,
    })) {
      await this.driver.transact(() =>
        Promise.resolve(batch.map(({ id }) => ({ location, id, record: undefined }))),
      );
    }
    this.scope.usage.add('writes', collection.name, found.length);
    return found.length;
  }

  /** Includes expired documents that have not been deleted yet. */
  async count<T, Field extends string, Query extends string>(
    collection: Collection<T, Field, Query>,
    query: NoInfer<Query>,
    selection: QuerySelection<NoInfer<Field>> = {},
  ): Promise<number> {
    const total = await this.driver.count(this.locate(collection), toQueryPlan(collection, query, selection));
    this.scope.usage.add('reads', collection.name, Math.max(1, Math.ceil(total / ENTRIES_PER_BILLED_READ)));
    return total;
  }

  /** For small collections, where it costs one read. */
  async sum<T, Field extends string>(
    collection: Collection<T, Field>,
    field: NoInfer<Field>,
  ): Promise<number> {
    const total = await this.driver.sum(this.locate(collection), field);
    this.scope.usage.add('reads', collection.name, 1);
    return total;
  }
}
