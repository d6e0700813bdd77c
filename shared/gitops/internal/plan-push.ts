import { createHash } from 'node:crypto';
import type { EntityDraft } from '../../../schemas/entity.ts';
import { entityRecords } from '../../catalog/record.ts';
import { toBatches } from '../../core/batches.ts';
import { foldCase } from '../../core/reference.ts';
import { decodeText } from '../../formats/text.ts';
import { writeManifests } from '../../formats/write.ts';
import { parseDocuments } from '../../formats/yaml.ts';
import { COPY_HEADER, COPY_LINE, isSourcedElsewhere } from '../copies.ts';
import { toFallbackPath, toLayoutPath } from '../layout.ts';
import { editFile } from './edit-file.ts';
import type { TrackedFile } from './ledger.ts';
import { pendingChanges, type PendingChange } from './queue.ts';
import type { SyncSession } from './session.ts';
import { digestVersion, GONE, loadPortalDraft } from './version.ts';

/** Something that the portal changed about one entity. */
export interface OutgoingChange {
  change: PendingChange;
  draft: EntityDraft | undefined;
  digest: string;
  copy: boolean;
  isNew: boolean;
}

export interface FileUpdate {
  path: string;
  outgoing: OutgoingChange[];
  /** Undefined deletes the file. */
  result?: { content: string; tracked: TrackedFile };
}

async function loadOutgoing({ ctx, ledger }: SyncSession, keys: string[]) {
  const all: Omit<OutgoingChange, 'isNew'>[] = [];
  for (const batch of toBatches(keys, { count: 200 })) {
    // Read before the entities, so that a change in between leaves a stamp that this run has not seen.
    const changes = await ctx.store.getMany(pendingChanges, batch);
    const records = await ctx.store.getMany(entityRecords, batch);
    const drafts = await Promise.all(records.map((record) => loadPortalDraft(ctx.store, record)));
    for (const [at, change] of changes.entries()) {
      if (!change) continue;
      const copy = isSourcedElsewhere(records[at]) || ledger.restored.has(change.key);
      all.push({ change, draft: drafts[at], digest: digestVersion(drafts[at]), copy });
    }
  }
  return all;
}

/** Sorts pending changes into those that Git already has, and the rest by the file that each belongs in. */
export async function planPush(session: SyncSession, keys: string[]) {
  const { ledger, target } = session;
  const holdings = ledger.indexByEntity();
  // Paths that differ only in case are one file on macOS and Windows.
  const occupants = new Map([...ledger.files].map(([path, file]) => [foldCase(path), file]));
  const settled: PendingChange[] = [];
  const byPath = new Map<string, OutgoingChange[]>();
  for (const each of await loadOutgoing(session, keys)) {
    const holding = holdings.get(each.change.key);
    const usual = holding?.path ?? (each.draft && toLayoutPath(target.prefix, each.draft));
    if (!usual || each.digest === (holding?.digest ?? GONE)) {
      settled.push(each.change);
      continue;
    }
    const occupant = holding ? ledger.files.get(usual) : occupants.get(foldCase(usual));
    // Somebody's broken edit is not overwritten: the change waits until the file is mended.
    if (occupant?.error) continue;
    const path = !holding && occupant && each.draft ? toFallbackPath(target.prefix, each.draft) : usual;
    byPath.set(path, [...(byPath.get(path) ?? []), { ...each, isNew: !holding }]);
  }
  return { settled, byPath };
}

async function fetchAndEdit(
  { blobs }: SyncSession,
  path: string,
  known: TrackedFile,
  outgoing: OutgoingChange[],
) {
  const includes = new Map(known.includes);
  const readFile = async (included: string) => {
    const sha = includes.get(included);
    return sha ? blobs.read({ path: included, sha, size: Infinity }) : undefined;
  };
  const text = decodeText(await blobs.read({ path, ...known }));
  return editFile(text, new Map(outgoing.map(({ change, draft }) => [change.key, draft])), {
    path,
    readFile,
  });
}

export async function renderFile(
  session: SyncSession,
  path: string,
  outgoing: OutgoingChange[],
): Promise<FileUpdate> {
  const known = session.ledger.files.get(path);
  const digests = {
    ...known?.entities,
    ...Object.fromEntries(outgoing.map((each) => [each.change.key, each.digest])),
  };
  const entities = Object.entries(digests).filter(([, digest]) => digest !== GONE);
  const drafts = outgoing.flatMap(({ draft }) => draft ?? []);
  const text = known ? await fetchAndEdit(session, path, known, outgoing) : writeManifests(drafts, 'portico');
  // A file may also hold another tool's documents, which stay.
  if (entities.length === 0 && parseDocuments(text).every(({ value }) => value === null))
    return { path, outgoing };

  const copy = ((!known || known.copy) && outgoing.every((each) => each.copy)) || undefined;
  const content = (copy ? COPY_HEADER : '') + text.replace(COPY_LINE, '');
  const size = Buffer.byteLength(content);
  const sha = createHash('sha1').update(`blob ${size}\0`).update(content).digest('hex');
  const tracked = { sha, size, copy, includes: known?.includes, entities: Object.fromEntries(entities) };
  return { path, outgoing, result: { content, tracked } };
}
