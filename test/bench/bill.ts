// The monthly bill on Google Cloud, from measured counts, assumed use, and the list prices of us-central1.

import table from '../../terraform/table.json' with { type: 'json' };

const [WORKING_DAYS, DAYS_OFF] = [22, 8];
const ENGINEERS = 200;

/** How often each operation happens in a day. */
const DAY_OFF = { sweep: 288, coldCrawl: 24, sync: 24, daily: 1 };
const WORKING_DAY = {
  ...DAY_OFF,
  signIn: 2 * ENGINEERS,
  // 20 pages each, at five requests a page, and half an hour of looking at them.
  list: 80 * ENGINEERS,
  entity: 20 * ENGINEERS,
  poll: 180 * ENGINEERS,
  codePush: 950,
  manifestPush: 50,
  coldList: 60,
};

/** Every schedule is taken to start cold, which costs the most, and so are these many calls of a working day. */
const COLD_STARTS = {
  sweep: 288,
  coldCrawl: 24,
  sync: 24,
  daily: 1,
  coldList: 60,
  signIn: 30,
  entity: 60,
  codePush: 30,
};

/** Assumed, as no emulator can tell. No two requests are taken to overlap, and billing rounds up to 0.1 s. */
export const PACES = {
  Quick: { request: 0.1, signIn: 1, job: 0.5, coldStart: 5 },
  Middling: { request: 0.3, signIn: 2, job: 1.5, coldStart: 10 },
  Slow: { request: 1, signIn: 3, job: 5, coldStart: 20 },
};
const REQUEST_KIB = 5;
const APP_KIB = 300;
/** Firestore's indexes and names, beside the size of the SQLite file. */
const STORAGE_FACTOR = 2;
const BACKUPS = 14;
/** One Scheduler job past the free three, an alert condition, and an allowance for images and secrets. */
const FIXED_DOLLARS = 0.1 + 0.35 + 0.2;

const PRICES = {
  reads: { each: 0.03 / 100_000, freeDaily: 50_000 },
  writes: { each: 0.09 / 100_000, freeDaily: 20_000 },
  cpuSeconds: { each: 0.000_024, freeMonthly: 180_000 },
  gibSeconds: { each: 0.000_002_5, freeMonthly: 360_000 },
  requests: { each: 0.4 / 1_000_000, freeMonthly: 2_000_000 },
  transferGiB: { each: 0.15, freeMonthly: 10 },
  storedGiB: { each: 0.15, free: 1, recovery: 0.15, backup: 0.03 },
};
const LARGEST_GIB = Math.max(...Object.values(table.https).map(({ memory_mib }) => memory_mib)) / 1024;

/** An idle instance pays the same for its CPU as for each GiB. */
export const WARM_INSTANCE_DOLLARS = (1 + LARGEST_GIB) * PRICES.gibSeconds.each * 30 * 86_400;

function usageOfDay(day, operations, pace) {
  const usage = { reads: 0, writes: 0, requests: 0, cpuSeconds: 0, gibSeconds: 0, transferGiB: 0 };
  for (const [key, times] of Object.entries<number>(day)) {
    const { reads, writes, jobs } = operations[key];
    const seconds =
      times * ((pace[key] ?? pace.request) + jobs * pace.job) + (COLD_STARTS[key] ?? 0) * pace.coldStart;
    usage.reads += times * reads;
    usage.writes += times * writes;
    usage.requests += times * (1 + jobs);
    usage.cpuSeconds += seconds;
    usage.gibSeconds += seconds * LARGEST_GIB;
    usage.transferGiB += (times * (key === 'signIn' ? APP_KIB : REQUEST_KIB)) / 2 ** 20;
  }
  return usage;
}

function bill(days, storedGiB: number, hasFreeTier: boolean) {
  const beyond = (used, free = 0) => Math.max(0, used - (hasFreeTier ? free : 0));
  const cost = (item) => {
    const { each, freeDaily, freeMonthly } = PRICES[item];
    const used = days.reduce((sum, usage) => sum + beyond(usage[item], freeDaily), 0);
    return each * beyond(used, freeMonthly);
  };
  const { each, free, recovery, backup } = PRICES.storedGiB;
  const lines = {
    Functions: cost('cpuSeconds') + cost('gibSeconds') + cost('requests'),
    'Firestore reads and writes': cost('reads') + cost('writes'),
    'Storage, recovery and backups':
      each * beyond(storedGiB, free) + storedGiB * (recovery + BACKUPS * backup),
    Hosting: cost('transferGiB'),
    'Scheduler, alerts, images and secrets': FIXED_DOLLARS,
  };
  return { ...lines, Total: Object.values(lines).reduce((sum, dollars) => sum + dollars) };
}

/** Rows of an item and its cost at each pace. With no free tier, other projects have spent it. */
export function monthlyBills(operations, sqliteGiB: number) {
  const stored = sqliteGiB * STORAGE_FACTOR;
  const bills = Object.values(PACES).map((pace) => {
    const days = (count, day) => Array(count).fill(usageOfDay(day, operations, pace));
    const busy = [...days(WORKING_DAYS, WORKING_DAY), ...days(DAYS_OFF, DAY_OFF)];
    const { Total, ...items } = bill(busy, stored, true);
    return {
      ...items,
      [`Total for ${ENGINEERS} engineers`]: Total,
      'Total with no free tier': bill(busy, stored, false).Total,
      'Total when idle': bill(days(WORKING_DAYS + DAYS_OFF, DAY_OFF), stored, true).Total,
    };
  });
  return Object.keys(bills[0]).map((item) => [item, ...bills.map((each) => each[item].toFixed(2))]);
}
