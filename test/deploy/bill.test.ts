import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { monthlyBills, WARM_INSTANCE_DOLLARS } from '../bench/bill.ts';
import { REPOSITORY_ROOT } from '../support/material.ts';

const read = (path: string) => readFileSync(join(REPOSITORY_ROOT, path), 'utf8').replace(/\s+/g, ' ');
const count = (reads: number, writes = 0, jobs = 0) => ({ reads, writes, jobs });

/** As `npm run bench -- costs` counts them. */
const OPERATIONS = {
  sweep: count(2, 1),
  coldCrawl: count(24, 8, 1),
  sync: count(27, 15, 3),
  daily: count(6, 3, 1),
  codePush: count(21, 7, 1),
  manifestPush: count(46, 17, 2),
  signIn: count(5, 6),
  list: count(3),
  entity: count(4),
  poll: count(3),
  coldList: count(32),
};

it('gives the bill in the manual as the model does, over a range of request times', () => {
  const rows = monthlyBills(OPERATIONS, 0.055);
  expect(rows[0]).toHaveLength(4);
  const page = read('docs/performance.md').replaceAll('**', '');
  for (const row of rows) expect(page).toContain(`| ${row.join(' | ')} |`);
  const [, least, , most] = rows.find(([item]) => item === 'Total for 200 engineers');
  expect(read('README.md')).toContain(`$${Math.round(least)} to $${Math.round(most)} a month`);
});

it('shows the price of a warm instance where it suggests one', () => {
  for (const page of ['docs/deploy.md', 'docs/performance.md'])
    expect(read(page)).toContain(`about $${Math.round(WARM_INSTANCE_DOLLARS)} a month`);
});
