import { setTimeout } from 'node:timers/promises';
import type { Page } from '../../schemas/common.ts';
import type { MoldDetail, MoldSummary, Run, RunEvent } from '../../schemas/forge-api.ts';
import { hasEnded } from '../../shared/forge/status.pure.ts';
import { toText } from '../../shared/forge/template-functions.pure.ts';
import { connect, type CliClient, type ConnectionOptions } from '../client.ts';
import { CommandError } from '../failure.ts';
import { formatTable, print, sanitize, type OutputOptions } from '../output.ts';
import { readMoldInputs } from './inputs.ts';

export interface RunMoldOptions extends ConnectionOptions, OutputOptions {
  input?: string[];
  file?: string;
  action?: string;
  dryRun?: boolean;
  idempotencyKey?: string;
  wait: boolean;
}

const POLL_MS = { least: 200, most: 5000 };

async function listMolds(client: CliClient, options: RunMoldOptions): Promise<void> {
  const molds = await client.list<MoldSummary>('forge/molds');
  const rows = molds.map((mold) => [mold.slug, mold.version, mold.runnable ? 'yes' : 'no', mold.title]);
  await print(options, molds, () => formatTable(['NAME', 'VERSION', 'RUNNABLE', 'TITLE'], rows));
}

/** Prints events as they come, to stderr, and asks less often while nothing happens. */
async function follow(client: CliClient, started: Run): Promise<Run> {
  let [current, seen, delay] = [started, 0, POLL_MS.least];
  for (;;) {
    while (seen < current.event_count) {
      const { data } = await client.get<Page<RunEvent>>(`forge/runs/${started.id}/events`, { offset: seen });
      for (const { message } of data) console.error(sanitize(message));
      seen = data.length > 0 ? seen + data.length : current.event_count;
      delay = POLL_MS.least;
    }
    if (hasEnded(current)) return current;
    await setTimeout(delay);
    delay = Math.min(delay * 1.5, POLL_MS.most);
    current = (await client.get<{ data: Run }>(`forge/runs/${started.id}`)).data;
  }
}

const indent = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => `    ${sanitize(line.replaceAll('\t', '  '))}`);

function formatPlan({ steps }: Run): string[] {
  return steps.flatMap(({ name, uses, status, inputs = {}, files = [] }) => [
    sanitize(`${name} (${uses}): ${status}`),
    ...Object.entries(inputs).flatMap(([key, value]) =>
      key === 'content' ? [] : sanitize(`  ${key}: ${toText(value)}`),
    ),
    ...files.flatMap(({ path, size, content }) => [
      sanitize(`  + ${path} (${size} bytes)`),
      ...(content ? indent(content) : []),
    ]),
  ]);
}

function formatRun(client: CliClient, run: Run): string {
  const facts = [
    ['Run', `${client.server}/runs/${run.id}`],
    ['Status', run.status],
    ...run.resources.map(({ type, name }) => ['Made', `${type.replace('_', ' ')} ${name}`]),
    ...run.links.map(({ title, url }) => [title, url]),
    ...Object.entries(run.outputs).map(([name, value]) => [name, toText(value)]),
  ];
  return [...(run.dry_run ? formatPlan(run) : []), formatTable([], facts)].join('\n');
}

export async function runMold(slug: string | undefined, options: RunMoldOptions): Promise<void> {
  const client = await connect(options);
  if (slug === undefined) return listMolds(client, options);
  const { data: mold } = await client.get<{ data: MoldDetail }>(`forge/molds/${encodeURIComponent(slug)}`);
  const { data: started } = await client.post<{ data: Run }>('forge/runs', {
    mold_slug: mold.slug,
    action: options.action,
    inputs: await readMoldInputs(mold.inputs, options.input ?? [], options.file),
    dry_run: options.dryRun,
    idempotency_key: options.idempotencyKey,
  });
  if (options.wait)
    console.error(`Following ${client.server}/runs/${started.id}. It carries on if you stop watching.`);
  const last = options.wait ? await follow(client, started) : started;
  await print(options, last, () => formatRun(client, last));
  if (hasEnded(last) && last.status !== 'succeeded') {
    throw new CommandError(sanitize(last.error ?? `The run was ${last.status}`));
  }
}
