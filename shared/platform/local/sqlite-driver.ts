import { MIB } from '../limits/units.ts';
import {
  CommitTooLargeError,
  type DriverReads,
  type QueryPlan,
  type StoredRecord,
  type StoreDriver,
  type StoreLocation,
  type StoreScalar,
  type StoreWrite,
} from '../store/driver.ts';
import { countRecordBytes } from '../store/record.ts';
import type { LocalDatabase } from './database.ts';

interface Row {
  id: string;
  fields: string;
  body: string | ArrayBuffer;
  expires_at: number | null;
}

const COMMIT_BYTES = 10 * MIB;
const COLUMNS = 'id, fields, body, expires_at';
const IN_LOCATION = 'collection = ? AND tenant = ?';

const locate = ({ collection, tenant }: StoreLocation) => [collection, tenant ?? ''];
// Field names come from the code's declarations, never from a caller.
const toColumn = (field: string) => `json_extract(fields, '$.${field}')`;
// A sought value is read as JSON too, so that it equals the stored one even where it is not valid Unicode.
const SOUGHT = `json_extract(?, '$')`;

const toRecord = ({ id, fields, body, expires_at }: Row): StoredRecord => ({
  id,
  fields: JSON.parse(fields) as StoredRecord['fields'],
  body: typeof body === 'string' ? body : new Uint8Array(body),
  expiresAt: expires_at ?? undefined,
});

/** SQLite answers at once, but the port is asynchronous, and that includes its failures. */
const runAsync = <T>(work: () => T): Promise<T> => new Promise((resolve) => resolve(work()));

export class SqliteDriver implements StoreDriver {
  private lastTransaction: Promise<unknown> = Promise.resolve();
  private readonly indexes = new Set<string>();

  constructor(private readonly database: LocalDatabase) {
    database.exec(`
      CREATE TABLE IF NOT EXISTS documents (
        collection TEXT NOT NULL, tenant TEXT NOT NULL, id TEXT NOT NULL,
        fields TEXT NOT NULL, expires_at INTEGER, body BLOB NOT NULL,
        PRIMARY KEY (collection, tenant, id));
      CREATE INDEX IF NOT EXISTS expiring ON documents (expires_at) WHERE expires_at IS NOT NULL;`);
  }

  get(location: StoreLocation, ids: string[]): Promise<(StoredRecord | undefined)[]> {
    return runAsync(() => {
      const select = this.database.prepare(
        `SELECT ${COLUMNS} FROM documents WHERE ${IN_LOCATION} AND id = ?`,
      );
      return ids.map((id) => {
        const row = select.get([...locate(location), id]) as Row | undefined;
        return row && toRecord(row);
      });
    });
  }

  query(location: StoreLocation, plan: QueryPlan): Promise<StoredRecord[]> {
    return runAsync(() => {
      const { source, values } = this.buildSelection(location, plan);
      const direction = plan.descending ? 'DESC' : 'ASC';
      const order = [...(plan.orderBy ? [toColumn(plan.orderBy)] : []), 'id'].map(
        (key) => `${key} ${direction}`,
      );
      const sql = `SELECT ${COLUMNS} FROM ${source} ORDER BY ${order.join(', ')} LIMIT ? OFFSET ?`;
      const rows = this.database.prepare(sql).all([...values, plan.limit, plan.offset ?? 0]) as Row[];
      return rows.map(toRecord);
    });
  }

  count(location: StoreLocation, plan: Omit<QueryPlan, 'limit'>): Promise<number> {
    return runAsync(() => {
      const { source, values } = this.buildSelection(location, plan);
      return this.selectNumber(`SELECT count(*) AS n FROM ${source}`, values);
    });
  }

  sum(location: StoreLocation, field: string): Promise<number> {
    const sql = `SELECT total(${toColumn(field)}) AS n FROM documents WHERE ${IN_LOCATION}`;
    return runAsync(() => this.selectNumber(sql, locate(location)));
  }

  /** One at a time, which is serializable, and enough for one machine. The next need not wait for the disk. */
  async transact(work: (reads: DriverReads) => Promise<StoreWrite[]>): Promise<void> {
    const committed = this.lastTransaction.then(async () => this.commit(await work(this)));
    this.lastTransaction = committed.catch(() => undefined);
    await committed;
    await this.database.flush();
  }

  purgeExpired(now: number): Promise<void> {
    return runAsync(
      () => void this.database.prepare('DELETE FROM documents WHERE expires_at <= ?').run([now]),
    );
  }

  async close(): Promise<void> {
    await this.lastTransaction;
    this.database.close();
  }

  private selectNumber(sql: string, values: unknown[]): number {
    return (this.database.prepare(sql).get(values) as { n: number }).n;
  }

  /** Firestore's rule, by which a deleted document counts with its whole size. */
  private assertCommitFits(writes: StoreWrite[]): void {
    const stored = `SELECT total(octet_length(id) + octet_length(fields) + octet_length(body)) AS n
      FROM documents WHERE ${IN_LOCATION} AND id = ?`;
    let bytes = 0;
    for (const { location, id, record } of writes)
      bytes += record ? countRecordBytes(record) : this.selectNumber(stored, [...locate(location), id]);
    if (bytes > COMMIT_BYTES) throw new CommitTooLargeError();
  }

  private commit(writes: StoreWrite[]): void {
    if (writes.length === 0) return;
    this.assertCommitFits(writes);
    const put = this.database.prepare(`INSERT INTO documents VALUES (?, ?, ?, ?, ?, ?)
      ON CONFLICT DO UPDATE SET fields = excluded.fields, expires_at = excluded.expires_at, body = excluded.body`);
    const remove = this.database.prepare(`DELETE FROM documents WHERE ${IN_LOCATION} AND id = ?`);
    this.database.runAtomically(() => {
      for (const { location, id, record } of writes) {
        if (!record) remove.run([...locate(location), id]);
        else
          put.run([
            ...locate(location),
            id,
            JSON.stringify(record.fields),
            record.expiresAt ?? null,
            record.body,
          ]);
      }
    });
  }

  private buildSelection(location: StoreLocation, plan: Omit<QueryPlan, 'limit'>) {
    const conditions = [`collection = '${location.collection}'`, 'tenant = ?'];
    const values: unknown[] = [location.tenant ?? ''];
    const addCondition = (condition: string, ...bound: (StoreScalar | undefined)[]) => {
      conditions.push(condition.replaceAll('?', () => SOUGHT));
      values.push(...bound.map((value) => JSON.stringify(value ?? null)));
    };
    for (const [field, value] of Object.entries(plan.equal)) {
      if (value === null) addCondition(`json_type(fields, '$.${field}') = 'null'`);
      else addCondition(`${toColumn(field)} = ?`, value);
    }
    const beyond = plan.descending ? '<' : '>';
    if (plan.orderBy) {
      const ordered = toColumn(plan.orderBy);
      addCondition(`${ordered} IS NOT NULL`);
      if (plan.from !== undefined) addCondition(`${ordered} >= ?`, plan.from);
      if (plan.to !== undefined) addCondition(`${ordered} <= ?`, plan.to);
      if (plan.after) addCondition(`(${ordered}, id) ${beyond} (?, ?)`, plan.after.value, plan.after.id);
    } else if (plan.after) {
      addCondition(`id ${beyond} ?`, plan.after.id);
    }
    const fields = [...Object.keys(plan.equal), ...(plan.orderBy ? [plan.orderBy] : [])];
    const index = fields.length > 0 ? ` INDEXED BY ${this.ensureIndex(location.collection, fields)}` : '';
    return { source: `documents${index} WHERE ${conditions.join(' AND ')}`, values };
  }

  /** Made at a query's first use. The store has already checked that the query is a declared one. */
  private ensureIndex(collection: string, fields: string[]): string {
    const name = `"${collection}:${fields.join(',')}"`;
    if (!this.indexes.has(name)) {
      this.database.exec(`CREATE INDEX IF NOT EXISTS ${name}
        ON documents (tenant, ${fields.map(toColumn).join(', ')}, id) WHERE collection = '${collection}'`);
      this.indexes.add(name);
    }
    return name;
  }
}
