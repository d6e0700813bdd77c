import { setTimeout } from 'node:timers/promises';
import { CommandError, EXIT } from '../../cli/failure.ts';
import { HTTP_FUNCTIONS, SCHEDULES } from '../../functions/table.ts';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { TOPICS, type QueueTopic } from '../../shared/platform/queue/queue.ts';
import { FUNCTIONS } from '../build-functions.ts';
import { fetchServices, findVariable, updateService } from '../deploy/services.ts';
import { requireTools } from '../deploy/tools.ts';
import {
  callGcloud,
  exportBackup,
  exportMinute,
  replaceDocuments,
  requireDocuments,
  requireExport,
  runGcloud,
  type Restoration,
} from './firestore.ts';

export interface RestoreOptions {
  project: string;
  region: string;
  time?: string;
  backup?: string;
  export?: string;
}

interface Operator {
  confirm: (question: string) => Promise<boolean>;
  sleep?: Restoration['sleep'];
}

interface Pushes {
  invoker: string;
  workers: Record<QueueTopic, { url: string }>;
}

const PUBLIC_FUNCTIONS = FUNCTIONS.filter((name) => name in HTTP_FUNCTIONS);

/** From a function's variables, since a run that broke off has left the subscriptions without them. */
async function fetchPushes(at: Restoration): Promise<Pushes> {
  const { sync } = await fetchServices(at);
  const [invoker, workers] = [findVariable(sync, 'PORTICO_INVOKER'), findVariable(sync, 'PORTICO_WORKERS')];
  if (!invoker || !workers)
    throw new CommandError(`Portico is not deployed in ${at.region}. Give its --region.`);
  return { invoker, workers: JSON.parse(workers) as Pushes['workers'] };
}

async function switchTimers(at: Restoration, verb: 'pause' | 'resume'): Promise<void> {
  const location = ['--location', at.region];
  const jobs = await callGcloud<{ name: string; state: string }[]>(
    at,
    'scheduler',
    'jobs',
    'list',
    ...location,
  );
  for (const id of SCHEDULES.map(({ name }) => `portico-${name}`)) {
    // Scheduler refuses to pause a job twice.
    const isPaused = jobs.some(({ name, state }) => name.endsWith(`/${id}`) && state === 'PAUSED');
    if (isPaused === (verb === 'resume')) await runGcloud(at, 'scheduler', 'jobs', verb, id, ...location);
  }
  await runGcloud(at, 'tasks', 'queues', verb, 'portico-delayed', ...location);
}

const setPush = (at: Restoration, topic: QueueTopic, ...flags: string[]) =>
  runGcloud(at, 'pubsub', 'subscriptions', 'modify-push-config', `portico-${topic}`, ...flags);

async function stopWriters(at: Restoration): Promise<void> {
  // Ingress closes the portal whether allUsers or the invoker check made it public.
  for (const name of PUBLIC_FUNCTIONS) await updateService(at, name, '--ingress=internal');
  await switchTimers(at, 'pause');
  // With no endpoint, a subscription keeps its messages.
  for (const topic of TOPICS) await setPush(at, topic, '--push-endpoint=');
  console.error('The portal is closed. Waiting ten minutes for running jobs to end.');
  await at.sleep(10 * MINUTE);
}

async function startWriters(at: Restoration, { invoker, workers }: Pushes): Promise<void> {
  // Every instance holds the old catalog in memory, so all are replaced before any is called.
  for (const name of FUNCTIONS) await updateService(at, name, `--update-env-vars=RESTART_MARKER=${at.stamp}`);
  for (const topic of TOPICS) {
    const { url } = workers[topic];
    await setPush(
      at,
      topic,
      `--push-endpoint=${url}`,
      `--push-auth-service-account=${invoker}`,
      `--push-auth-token-audience=${url}`,
    );
  }
  await switchTimers(at, 'resume');
  for (const name of PUBLIC_FUNCTIONS) await updateService(at, name, '--ingress=all');
}

function chooseSource({
  time,
  backup,
  export: address,
}: RestoreOptions): (at: Restoration) => Promise<string> {
  if ([time, backup, address].filter(Boolean).length === 1) {
    if (time) return (at) => exportMinute(at, time);
    if (backup) return (at) => exportBackup(at, backup);
    if (address?.startsWith('gs://')) return () => Promise.resolve(address.replace(/\/+$/, ''));
  }
  throw new CommandError('Give one of --time, --backup and --export gs://BUCKET/FOLDER.', EXIT.invalidInput);
}

/** Replaces the documents in place, so indexes and Terraform's state stay valid. Returns what to tell the operator. */
export async function restore(
  root: string,
  options: RestoreOptions,
  { confirm, sleep = setTimeout }: Operator,
): Promise<string> {
  const prepareExport = chooseSource(options);
  requireTools('gcloud');
  const { project, region } = options;
  const at = { root, project, region, sleep, stamp: new Date().toISOString().replace(/\D/g, '') };
  const pushes = await fetchPushes(at);
  const address = await prepareExport(at);
  await requireExport(at, address);
  await requireDocuments(at, address);

  const command = `npm run restore -- --project ${project} --region ${region}`;
  const again = `${command} --export ${address}`;
  console.error(`The export is ready. If this run is interrupted, finish it with: ${again}`);
  if (!(await confirm(`Close the portal and replace all the data in ${project}?`)))
    throw new CommandError(`The database was not changed. To go on: ${again} --yes`);
  try {
    await stopWriters(at);
    // Nothing has written for a while, and a minute's margin allows for a fast clock.
    const minute = new Date(Date.now() - MINUTE).toISOString().slice(0, 16);
    console.error(`Emptying the database. To undo this within a week: ${command} --time ${minute}:00Z`);
    await replaceDocuments(at, address);
    await startWriters(at, pushes);
  } catch (cause) {
    if (!(cause instanceof CommandError)) throw cause;
    throw new CommandError(
      `${cause.message}\nThe portal may be closed and its data incomplete. Do not deploy, but finish with: ${again}`,
      EXIT.error,
      { cause },
    );
  }
  return [
    'The data is restored and the portal is open. Run portico doctor.',
    `Then delete the export at ${address}${options.backup ? ` and the database restored-${at.stamp}` : ''}.`,
  ].join('\n');
}
