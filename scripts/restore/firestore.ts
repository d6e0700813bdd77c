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

async function exportDocuments(at: Restoration, ...source: string[]): Promise<string> {
  const address = `gs://${await ensureBucket(at)}/${at.stamp}`;
  const { metadata } = await runOperation(at, 'export', address, ...source, '--async');
  if (!Number(metadata?.progressDocuments?.completedWork)) {
    await runGcloud(at, 'storage', 'rm', '--recursive', address);
    throw new CommandError('That state holds no documents. The database was not changed.');
  }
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

/** Firestore writes this file last, so an export that has it is whole. */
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

/** An import leaves newer documents in place, so the database is emptied first. */
export async function replaceDocuments(at: Restoration, address: string): Promise<void> {
  const collections = new Set(indexFile.fieldOverrides.map(({ collectionGroup }) => collectionGroup));
  await runOperation(at, 'bulk-delete', '--collection-ids', [...collections].join(), '--async');
  await runOperation(at, 'import', address, '--async');
}
