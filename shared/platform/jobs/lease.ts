import { MINUTE } from '../limits/units.ts';
import { DEFAULT_TENANT, type Platform } from '../platform.ts';
import type { DriverReads, StoreDriver } from '../store/driver.ts';
import { StoreReader } from '../store/reader.ts';
import { jobs, type JobRecord } from './job.ts';

/** Allows for a slow commit, and for another worker's clock. */
const MARGIN_MS = 2 * MINUTE;

export class LeaseLostError extends Error {
  constructor() {
    super('Another worker has taken this job over');
  }
}

/** A worker's hold on a job. A function's timeout does not stop its worker, which may so outlive its lease. */
export class JobLease {
  isLost = false;
  endsAt: number;

  constructor(
    private readonly platform: Platform,
    private readonly job: JobRecord,
  ) {
    this.endsAt = job.due_at;
  }

  /** The platform's store, which commits nothing once another worker has the job. */
  toGuardedDriver(): StoreDriver {
    const { driver } = this.platform;
    return {
      get: (location, ids) => driver.get(location, ids),
      query: (location, plan) => driver.query(location, plan),
      count: (location, plan) => driver.count(location, plan),
      sum: (location, field) => driver.sum(location, field),
      close: () => driver.close(),
      transact: (work) =>
        driver.transact(async (reads) => {
          const writes = await work(reads);
          if (writes.length > 0) await this.assertHeld(reads);
          return writes;
        }),
    };
  }

  /** Nobody can take a lease before it ends, so only a commit near or past the end pays for a read. */
  private async assertHeld(reads: DriverReads): Promise<void> {
    const { clock, usage } = this.platform;
    if (!this.isLost && clock.now() > this.endsAt - MARGIN_MS) {
      const reader = new StoreReader(reads, { tenant: DEFAULT_TENANT, clock, usage });
      if ((await reader.get(jobs, this.job.id))?.lease !== this.job.lease) this.isLost = true;
    }
    if (this.isLost) throw new LeaseLostError();
  }
}
