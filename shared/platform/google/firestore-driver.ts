import type { Firestore, Query, Transaction } from '@google-cloud/firestore';
import { PorticoError } from '../errors.ts';
import {
  CommitTooLargeError,
  type DriverReads,
  type QueryPlan,
  type StoredRecord,
  type StoreDriver,
  type StoreLocation,
  type StoreWrite,
} from '../store/driver.ts';
import { toCollectionPath, toDocument, toRecord, toValue } from './firestore-layout.ts';
import { hasStatus } from './grpc.ts';
import { createLazy, type Lazy } from './lazy.ts';

const DOCUMENT_ID = '__name__';
/** With the client's backoff this is about half a minute, which fits in a request. */
const TRANSACTION_ATTEMPTS = 8;
const TOO_LARGE = /too big|payload size exceeds/i;

const loadSdk = async () => (await import('@google-cloud/firestore')).default;

function buildQuery(db: Firestore, location: StoreLocation, plan: Omit<QueryPlan, 'limit'>): Query {
  const { orderBy, from, to, after } = plan;
  const direction = plan.descending ? 'desc' : 'asc';
  let query: Query = db.collection(toCollectionPath(location));
  for (const [field, value] of Object.entries(plan.equal)) query = query.where(field, '==', toValue(value));
  if (!orderBy) {
    query = query.orderBy(DOCUMENT_ID, direction);
    return after ? query.startAfter(after.id) : query;
  }
  if (from !== undefined) query = query.where(orderBy, '>=', toValue(from));
  if (to !== undefined) query = query.where(orderBy, '<=', toValue(to));
  query = query.orderBy(orderBy, direction).orderBy(DOCUMENT_ID, direction);
  // Firestore sorts null before all else, where the port leaves it out. A range does so by itself.
  if (from === undefined && to === undefined)
    query = plan.descending ? query.endBefore(null) : query.startAfter(null);
  return after ? query.startAfter(toValue(after.value ?? null), after.id) : query;
}

function createReads(db: Firestore, tx?: Transaction): DriverReads {
  return {
    async get(location, ids) {
      const collection = db.collection(toCollectionPath(location));
      const snapshots = await (tx ?? db).getAll(...ids.map((id) => collection.doc(id)));
      return snapshots.map((snapshot) => (snapshot.exists ? toRecord(snapshot) : undefined));
    },
    async query(location, plan) {
      const query = buildQuery(db, location, plan)
        .offset(plan.offset ?? 0)
        .limit(plan.limit);
      return (await (tx ? tx.get(query) : query.get())).docs.map(toRecord);
    },
  };
}

/** The client finds an emulator by FIRESTORE_EMULATOR_HOST. */
export class FirestoreDriver implements StoreDriver {
  private readonly db: Lazy<Firestore>;

  constructor(projectId: string) {
    this.db = createLazy(async () => new (await loadSdk()).Firestore({ projectId }));
  }

  async get(location: StoreLocation, ids: string[]): Promise<(StoredRecord | undefined)[]> {
    return createReads(await this.db.get()).get(location, ids);
  }

  async query(location: StoreLocation, plan: QueryPlan): Promise<StoredRecord[]> {
    return createReads(await this.db.get()).query(location, plan);
  }

  async count(location: StoreLocation, plan: Omit<QueryPlan, 'limit'>): Promise<number> {
    const query = buildQuery(await this.db.get(), location, plan);
    return (await query.count().get()).data().count;
  }

  async sum(location: StoreLocation, field: string): Promise<number> {
    const { AggregateField } = await loadSdk();
    const collection = (await this.db.get()).collection(toCollectionPath(location));
    return (await collection.aggregate({ total: AggregateField.sum(field) }).get()).data().total;
  }

  async transact(work: (reads: DriverReads) => Promise<StoreWrite[]>): Promise<void> {
    const db = await this.db.get();
    const attempt = async (tx: Transaction) => {
      for (const { location, id, record } of await work(createReads(db, tx))) {
        const document = db.collection(toCollectionPath(location)).doc(id);
        if (record) tx.set(document, toDocument(record));
        else tx.delete(document);
      }
    };
    await db.runTransaction(attempt, { maxAttempts: TRANSACTION_ATTEMPTS }).catch((error: unknown) => {
      if (hasStatus(error, 'INVALID_ARGUMENT') && TOO_LARGE.test(String(error)))
        throw new CommitTooLargeError({ cause: error });
      if (!hasStatus(error, 'ABORTED')) throw error;
      const message = 'Too many changes to the same data came at once, and this one was not made. Try again.';
      throw new PorticoError(503, 'STORE_BUSY', message, { headers: { 'Retry-After': '5' }, cause: error });
    });
  }

  async close(): Promise<void> {
    await (await this.db.started)?.terminate();
  }
}
