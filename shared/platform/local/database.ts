import { closeSync, fdatasync, openSync } from 'node:fs';
import { promisify } from 'node:util';
import Database from 'libsql';

/** A checkpoint waits for the disk with everything else held up, so it should be rare. */
const CHECKPOINT_PAGES = 8000;

export interface SqlStatement {
  run(values: unknown[]): unknown;
  all(values: unknown[]): unknown[];
  get(values: unknown[]): unknown;
}

/** The SQLite file that holds both the store and the queue. One process has it at a time. */
export class LocalDatabase {
  private readonly connection: Database.Database;
  private readonly statements = new Map<string, SqlStatement>();
  private closed = false;
  private nextFlush: Promise<void> | undefined;
  private lastFlush: Promise<unknown> = Promise.resolve();

  constructor(private readonly path: string) {
    this.connection = new Database(path);
    try {
      // The lock is held until the process ends, however it ends.
      this.connection
        .exec(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
        PRAGMA wal_autocheckpoint = ${CHECKPOINT_PAGES}; BEGIN EXCLUSIVE; COMMIT;`);
    } catch (error) {
      this.connection.close();
      const busy = /locked|busy/i.test(String(error));
      const reason = busy
        ? 'another Portico is using it; stop that one or choose another --data'
        : String(error);
      throw new Error(`Cannot open ${path}: ${reason}`, { cause: error });
    }
  }

  exec(sql: string): void {
    this.assertOpen();
    this.connection.exec(sql);
  }

  prepare(sql: string): SqlStatement {
    this.assertOpen();
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, (statement = this.connection.prepare(sql)));
    return statement;
  }

  runAtomically(work: () => void): void {
    this.exec('BEGIN IMMEDIATE');
    try {
      work();
      this.exec('COMMIT');
    } catch (error) {
      if (this.connection.inTransaction) this.exec('ROLLBACK');
      throw error;
    }
  }

  /**
   * Waits until what is committed so far would survive a power cut. It is what `synchronous = FULL` does, but
   * off the main thread, and once for all the commits that are waiting.
   */
  flush(): Promise<void> {
    if (this.path === ':memory:') return Promise.resolve();
    this.nextFlush ??= this.lastFlush.then(async () => {
      this.nextFlush = undefined;
      // Closing has moved the log into the database, and waited for the disk.
      if (this.closed) return;
      const log = openSync(`${this.path}-wal`, 'r+');
      await promisify(fdatasync)(log).finally(() => closeSync(log));
    });
    this.lastFlush = this.nextFlush.catch(() => undefined);
    return this.nextFlush;
  }

  close(): void {
    if (this.closed) return;
    // Prepared statements keep the connection alive until they are collected, so the lock is given up by hand.
    this.exec(
      'PRAGMA journal_mode = DELETE; PRAGMA locking_mode = NORMAL; SELECT 1 FROM sqlite_master LIMIT 1;',
    );
    this.closed = true;
    this.statements.clear();
    this.connection.close();
  }

  private assertOpen(): void {
    if (this.closed) throw new Error('The database is closed');
  }
}
