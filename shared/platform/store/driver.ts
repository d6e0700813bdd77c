// The interface that Firestore and SQLite implement. Drivers only move opaque records; encoding and all checks are in
// the rest of this folder, so both databases are equally strict.

import { PorticoError } from '../errors.ts';

export type StoreScalar = string | number | boolean | null;

export interface StoredRecord {
  /** Already encoded: a valid Firestore document id. */
  id: string;
  /** The only values that queries can see. */
  fields: Record<string, StoreScalar>;
  /** The document as JSON text, or deflated when it is large. Never indexed. */
  body: string | Uint8Array;
  /** Epoch milliseconds after which the adapter may delete the record. */
  expiresAt?: number;
}

export interface StoreLocation {
  /** Null for a global collection. */
  tenant: string | null;
  collection: string;
}

export interface QueryPlan {
  equal: Record<string, StoreScalar>;
  /** Records that lack this field are left out. Ties, and plans with no order, go by id in the same direction. */
  orderBy?: string;
  descending?: boolean;
  /** Inclusive bounds on the ordered field. */
  from?: StoreScalar;
  to?: StoreScalar;
  after?: { value?: StoreScalar; id: string };
  offset?: number;
  limit: number;
}

export interface StoreWrite {
  location: StoreLocation;
  id: string;
  /** Undefined deletes. */
  record: StoredRecord | undefined;
}

export interface DriverReads {
  /** One answer for each id, in order. */
  get(location: StoreLocation, ids: string[]): Promise<(StoredRecord | undefined)[]>;
  query(location: StoreLocation, plan: QueryPlan): Promise<StoredRecord[]>;
}

export interface StoreDriver extends DriverReads {
  count(location: StoreLocation, plan: Omit<QueryPlan, 'limit'>): Promise<number>;
  /** The total of a numeric field over a whole collection. */
  sum(location: StoreLocation, field: string): Promise<number>;
  /**
   * Runs `work` serializably and commits its writes, all or none. It may be run again on a conflict.
   * Throws `CommitTooLargeError` if what it writes and what it deletes come to over 10 MiB.
   */
  transact(work: (reads: DriverReads) => Promise<StoreWrite[]>): Promise<void>;
  /** Deletes expired records, where the database does not do so itself. */
  purgeExpired?(now: number): Promise<void>;
  close(): Promise<void>;
}

export class CommitTooLargeError extends PorticoError {
  constructor(options?: ErrorOptions) {
    super(413, 'PAYLOAD_TOO_LARGE', 'This change is too large to store at once (over 9.5 MiB)', options);
  }
}
