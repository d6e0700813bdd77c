import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { join } from 'node:path';
import { Argument, Command } from 'commander';
import { formatTable } from '../../cli/output.ts';
import { REPOSITORY_ROOT } from '../support/material.ts';
import { monthlyBills, PACES } from './bill.ts';
import { measureServe } from './serve.ts';
import { peer, say } from './tools.ts';

const OUT = join(REPOSITORY_ROOT, 'dist/bench');
const CLI = join(OUT, 'cli/main.js');
const build = (...parts) =>
  execFileSync('npm', ['run', '--silent', 'build', '--', ...parts, '--out', OUT], {
    cwd: REPOSITORY_ROOT,
    stdio: 'inherit',
  });

const figure = (value) => (typeof value === 'number' ? Number(value.toPrecision(3)) : value);
const show = (headings, rows) =>
  console.log(
    `\n${formatTable(
      headings,
      rows.map((row) => row.map(figure)),
    )}`,
  );

const QUESTIONS = {
  filteredPage: 'Filtered page',
  fullTextPage: 'Text search page',
  facets: 'Facets',
  entityByName: 'One entity',
};

async function compare({ entities, peer: withPeer }) {
  build('cli');
  const ours = await measureServe(CLI, { entities });
  const spread = await measureServe(CLI, { entities, filesPerRepository: 1 }, []);
  if (peer && withPeer) say('Backstage');
  const stdio = ['ignore', 'pipe', 'inherit'];
  const theirs =
    peer && withPeer ? JSON.parse(execFileSync(join(peer, 'run'), [String(entities)], { stdio })) : undefined;
  const less = (name, portico, backstage) => [name, portico, backstage, backstage && backstage / portico];
  const rates = (api, suffix) =>
    Object.entries(QUESTIONS).map(([key, name]) => {
      const [portico, backstage] = [ours.requests[api][key], theirs?.requests[key]].map(
        (each) => each?.concurrent.perSecond,
      );
      return [`${name}${suffix}, req/s`, portico, backstage, backstage && portico / backstage];
    });
  const memoryOf = ({ node, postgres }) => node.rssMiB + postgres.pssMiB;
  show(
    [`${entities} entities`, 'Portico', 'Backstage', 'Times better'],
    [
      less('Start and ingest, s', ours.ingestSeconds, theirs?.ingest.secondsFromProcessStart),
      ['… until scored and compacted, s', ours.settledSeconds],
      less(
        '… with a repository for each file, s',
        spread.ingestSeconds,
        theirs?.ingest.secondsFromProcessStart,
      ),
      less('From an edit until it is found, s', ours.pushSeconds, theirs?.changeVisible.medianSeconds),
      ...rates('own', ''),
      ...rates('backstage', " by Backstage's API"),
      less('Restart to the first page, s', ours.restartSeconds, theirs?.firstAnswer.restartSeconds),
      less('Memory after ingest, MiB', ours.afterIngest.rssMiB, theirs && memoryOf(theirs.afterIngest)),
      less(
        'Memory after the requests, MiB',
        ours.afterRequests.rssMiB,
        theirs && memoryOf(theirs.afterRequests),
      ),
    ],
  );
}

async function scale({ entities }) {
  build('cli');
  const runs = [];
  for (const count of [entities, 10 * entities]) {
    runs.push(await measureServe(CLI, { entities: count, docs: count / 5 }, ['own']));
  }
  const row = (name, of) => [name, ...runs.map(of), of(runs[1]) / of(runs[0])];
  show(
    ['With a doc for every 5 entities', String(entities), String(10 * entities), 'Growth'],
    [
      row('Start and ingest, s', (run) => run.ingestSeconds),
      row('Restart to the first page, s', (run) => run.restartSeconds),
      ...Object.entries(QUESTIONS).map(([key, name]) =>
        row(`${name}, ms`, (run) => run.requests.own[key].sequential.p50Ms),
      ),
      row('First search over everything, s', (run) => run.firstSearchSeconds),
      row('Peak memory, MiB', (run) => run.afterRequests.peakMiB),
    ],
  );
}

async function cloud({ entities, docs }) {
  const { measureCloud } = await import('./cloud.ts');
  show(
    [`${entities} entities and ${docs} docs, on the emulators`, ''],
    await measureCloud({ entities, docs }),
  );
}

async function costs() {
  const { measureCosts } = await import('./costs.ts');
  const { operations, storedGiB } = await measureCosts();
  show(
    ['Operation', 'Reads', 'Writes', 'Jobs'],
    Object.values(operations).map(({ name, reads, writes, jobs }) => [name, reads, writes, jobs]),
  );
  console.log(`\nStored: ${figure(storedGiB)} GiB`);
  show(['Dollars a month', ...Object.keys(PACES)], monthlyBills(operations, storedGiB));
}

const PARTS = { compare, scale, cloud, costs };

await new Command('npm run bench --')
  .addArgument(new Argument('[parts...]').choices(Object.keys(PARTS)).default(['compare']))
  .option('--entities <count>', 'the size of the catalog', Number, 10_000)
  .option('--docs <count>', 'the docs beside it, for cloud', Number, 0)
  .option('--no-peer', 'leave Backstage out')
  .action(async (parts, options) => {
    console.log(
      `Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}, load ${loadavg()[0]}`,
    );
    for (const part of parts) await PARTS[part](options);
  })
  .parseAsync();
