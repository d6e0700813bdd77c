import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CommandError } from '../../cli/failure.ts';
import indexFile from '../../firestore.indexes.json' with { type: 'json' };
import { SECOND } from '../../shared/platform/limits/units.ts';
import type { Installation } from '../deploy/services.ts';
import { run, runForJson } from '../deploy/tools.ts';

export interface Restoration extends Installation {
  /** Names what this run makes, so that nothing left by another can be taken for it. */
  stamp: string;
  sleep: (ms: number) => Promise<void>;
}

interface Operation {
  name: string;
  done?: boolean;
  error?: { message?: string };
  metadata?: { progressDocuments?: { completedWork?: string } };
}

export const callGcloud = <T>({ root, project }: Installation, ...args: string[]) =>
  runForJson<T>(root, ['gcloud', ...args, '--project', project, '--quiet', '--format', 'json']);

export const runGcloud = ({ root, project }: Installation, ...args: string[]) =>
  run(root, ['gcloud', ...args, '--project', project, '--quiet'], 'pipe');

/** gcloud does not wait for a restore at all, and gives up on the others after a while. */
async function runOperation(at: Restoration, ...args: string[]): Promise<Operation> {
  const { name } = await callGcloud<Operation>(at, 'firestore', ...args);
  console.error(`Waiting for ${name}`);
  for (;;) {
    const operation = await callGcloud<Operation>(at, 'firestore', 'operations', 'describe', name);
    if (operation.error) throw new CommandError(`${name} failed: ${operation.error.message}`);
    if (operation.done) return operation;
    await at.sleep(15 * SECOND);
  }
}

async function ensureBucket(at: Restoration): Promise<string> {
  const bucket = `${at.project}-portico-restore`;
  const all = await callGcloud<{ name: string }[]>(at, 'storage', 'buckets', 'list');
  if (!all.some(({ name }) => name === bucket)) {
    const privacy = ['--uniform-bucket-level-access', '--public-access-prevention'];
    await runGcloud(
      at,
      'storage',
      'buckets',
      'create',
      `gs://${bucket}`,
      '--location',
      at.region,
      ...privacy,
    );
  }
  return bucket;
}

const countDocuments = ({ metadata }: Operation) => Number(metadata?.progressDocuments?.completedWork ?? 0);

/** Marks an export that this script made of a whole database, and found documents in. */
const MARKER = 'portico-document-count';

async function markExport(at: Restoration, address: string, count: number): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'portico-restore-'));
  try {
    await writeFile(join(folder, MARKER), `${count}\n`);
    await runGcloud(at, 'storage', 'cp', join(folder, MARKER), `${address}/${MARKER}`);
  } finally {
    await rm(folder, { recursive: true });
  }
}

async function exportDocuments(at: Restoration, ...source: string[]): Promise<string> {
  const address = `gs://${await ensureBucket(at)}/${at.stamp}`;
  const count = countDocuments(await runOperation(at, 'export', address, ...source, '--async'));
  if (!count) {
    await runGcloud(at, 'storage', 'rm', '--recursive', address);
    throw new CommandError('That state holds no documents. The database was not changed.');
  }
  await markExport(at, address, count);
  return address;
}

export const exportMinute = (at: Restoration, time: string) => exportDocuments(at, '--snapshot-time', time);

export async function exportBackup(at: Restoration, backup: string): Promise<string> {
  const database = `restored-${at.stamp}`;
  await runOperation(
    at,
    'databases',
    'restore',
    '--source-backup',
    backup,
    '--destination-database',
    database,
  );
  return exportDocuments(at, '--database', database);
}

/** Firestore writes this file last, so an export that has it has finished. */
export async function requireExport(at: Restoration, address: string): Promise<void> {
  const file = `${address}/${address.split('/').at(-1)}.overall_export_metadata`;
  await runGcloud(at, 'storage', 'ls', file).catch((cause: unknown) => {
    throw new CommandError(
      `No finished export was found at ${address}. The database was not changed.`,
      undefined,
      { cause },
    );
  });
}

/** An export without the marker is counted by importing it into a database of its own. */
export async function requireDocuments(at: Restoration, address: string): Promise<void> {
  const marker = await runGcloud(at, 'storage', 'cat', `${address}/${MARKER}`).catch(() => '');
  if (Number(marker) > 0) return;
  const database = `restored-${at.stamp}`;
  console.error(
    `This export is not marked as whole. Trying it in ${database}, which you can delete afterwards.`,
  );
  await runGcloud(at, 'firestore', 'databases', 'create', '--database', database, '--location', at.region);
  const count = countDocuments(await runOperation(at, 'import', address, '--database', database, '--async'));
  if (!count) throw new CommandError(`${address} holds no documents. The database was not changed.`);
  console.error(`It holds ${count} documents. If it covers only some collections, the others will be lost.`);
}

/** An import leaves newer documents in place, so the database is emptied first. */
export async function replaceDocuments(at: Restoration, address: string): Promise<void> {
  const collections = new Set(indexFile.fieldOverrides.map(({ collectionGroup }) => collectionGroup));
  await runOperation(at, 'bulk-delete', '--collection-ids', [...collections].join(), '--async');
  if (!countDocuments(await runOperation(at, 'import', address, '--async')))
    throw new CommandError(`The import of ${address} counted no documents.`);
}
