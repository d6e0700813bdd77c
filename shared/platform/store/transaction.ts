import { MIB } from '../limits/units.ts';
import type { Collection } from './collection.ts';
import { CommitTooLargeError, type DriverReads, type StoreWrite } from './driver.ts';
import { StoreReader, type StoreScope } from './reader.ts';
import { countRecordBytes, encodeId, encodeRecord } from './record.ts';

// Firestore's limit on a request, less room for names and framing.
const COMMIT_BYTES = 9.5 * MIB;
/** Left free for what a transaction writes last, such as its audit entry and its jobs. */
const BOOKKEEPING_BYTES = MIB;

type Finisher = (tx: Transaction) => Promise<void>;

/** What one run of a transaction has gathered, shared with its finishers. */
export class TransactionAttempt {
  readonly writes = new Map<string, StoreWrite>();
  readonly gathered = new Map<unknown, unknown>();
  readonly finishers: Finisher[] = [];
  readonly afterCommit: (() => Promise<void> | void)[] = [];

  /** Finishers may register more finishers, which the loop then reaches. */
  async finish(reads: DriverReads, scope: StoreScope): Promise<StoreWrite[]> {
    for (const finisher of this.finishers) await finisher(new Transaction(reads, scope, this));
    const writes = [...this.writes.values()];
    // Only the database knows the size of what is deleted, and it refuses the commit itself.
    const bytes = writes.reduce((sum, { record }) => sum + (record ? countRecordBytes(record) : 0), 0);
    if (bytes > COMMIT_BYTES) throw new CommitTooLargeError();
    return writes;
  }
}

/** Reads first, then writes. The work may run again, so it must call nothing outside and start no other transaction. */
export class Transaction extends StoreReader {
  private hasWritten = false;

  constructor(
    reads: DriverReads,
    scope: StoreScope,
    private readonly attempt: TransactionAttempt,
  ) {
    super(reads, scope);
  }

  put<T>(collection: Collection<T>, id: string, document: NoInfer<T>): void {
    const record = encodeRecord(collection, id, document);
    this.write({ location: this.locate(collection), id: record.id, record });
  }

  delete<T>(collection: Collection<T>, id: string): void {
    this.write({ location: this.locate(collection), id: encodeId(id), record: undefined });
  }

  /** Whether `count` more deletes are sure to fit. A deleted document counts with its whole size, up to 1 MiB. */
  hasRoomToDelete(count: number): boolean {
    let bytes = BOOKKEEPING_BYTES + count * MIB;
    for (const { record } of this.attempt.writes.values()) bytes += record ? countRecordBytes(record) : MIB;
    return bytes <= COMMIT_BYTES;
  }

  /**
   * For bookkeeping that must read after the work has written, such as counters. The first call with `key`
   * makes the state and has `finish` run on it just before the commit; later calls return that state.
   */
  gather<State>(
    key: unknown,
    start: () => State,
    finish: (tx: Transaction, state: State) => Promise<void>,
  ): State {
    const { gathered, finishers } = this.attempt;
    if (gathered.has(key)) return gathered.get(key) as State;
    const state = start();
    gathered.set(key, state);
    finishers.push((tx) => finish(tx, state));
    return state;
  }

  /** Runs once the commit has succeeded, before the transaction returns. */
  afterCommit(action: () => Promise<void> | void): void {
    this.attempt.afterCommit.push(action);
  }

  protected override beforeRead(): void {
    if (this.hasWritten) throw new Error('A transaction must do all its reads before its first write');
  }

  private write(write: StoreWrite): void {
    this.hasWritten = true;
    this.attempt.writes.set(`${write.location.collection}/${write.id}`, write);
  }
}
