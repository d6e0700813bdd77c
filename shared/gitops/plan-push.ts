import { createHash } from 'node:crypto';
import type { EntityDraft } from '../../schemas/entity.ts';
import { entityRecords } from '../catalog/record.ts';
import { batches } from '../core/batches.ts';
import { fold } from '../core/reference.ts';
import { decodeText } from '../formats/text.ts';
import { writeManifests } from '../formats/write.ts';
import { parseDocuments } from '../formats/yaml.ts';
import { belongsElsewhere, COPY_HEADER, COPY_LINE } from './copies.ts';
import { editFile } from './edit-file.ts';
import { layoutPath, sparePath } from './layout.ts';
import type { TrackedFile } from './ledger.ts';
import { pendingChanges, type PendingChange } from './queue.ts';
import type { Session } from './session.ts';
import { GONE, portalVersion, versionDigest } from './version.ts';

/** Something that the portal changed about one entity. */
export interface Outgoing {
  change: PendingChange;
  draft: EntityDraft | undefined;
  digest: string;
  copy: boolean;
  isNew: boolean;
}

export interface FileUpdate {
  path: string;
  outgoing: Outgoing[];
  /** Undefined deletes the file. */
  result?: { content: string; tracked: TrackedFile };
}

async function readOutgoing({ ctx, ledger }: Session, keys: string[]) {
  const all: Omit<Outgoing, 'isNew'>[] = [];
  for (const batch of batches(keys, { count: 200 })) {
    // Read before the entities, so that a change in between leaves a stamp that this run has not seen.
    const changes = await ctx.store.getMany(pendingChanges, batch);
    const records = await ctx.store.getMany(entityRecords, batch);
    const drafts = await Promise.all(records.map((record) => portalVersion(ctx.store, record)));
    for (const [at, change] of changes.entries()) {
      if (!change) continue;
      const copy = belongsElsewhere(records[at]) || ledger.restored.has(change.key);
      all.push({ change, draft: drafts[at], digest: versionDigest(drafts[at]), copy });
    }
  }
  return all;
}

/** Sorts pending changes into those that Git already has, and the rest by the file that each belongs in. */
export async function planPush(session: Session, keys: string[]) {
  const { ledger, target } = session;
  const holdings = ledger.holdings();
  // Paths that differ only in case are one file on macOS and Windows.
  const occupants = new Map([...ledger.files].map(([path, file]) => [fold(path), file]));
  const settled: PendingChange[] = [];
  const byPath = new Map<string, Outgoing[]>();
  for (const each of await readOutgoing(session, keys)) {
    const holding = holdings.get(each.change.key);
    const usual = holding?.path ?? (each.draft && layoutPath(target.prefix, each.draft));
    if (!usual || each.digest === (holding?.digest ?? GONE)) {
      settled.push(each.change);
      continue;
    }
    const occupant = holding ? ledger.files.get(usual) : occupants.get(fold(usual));
    // Somebody's broken edit is not overwritten: the change waits until the file is mended.
    if (occupant?.error) continue;
    const path = !holding && occupant && each.draft ? sparePath(target.prefix, each.draft) : usual;
    byPath.set(path, [...(byPath.get(path) ?? []), { ...each, isNew: !holding }]);
  }
  return { settled, byPath };
}

async function editedText({ blobs }: Session, path: string, known: TrackedFile, outgoing: Outgoing[]) {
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

export async function renderFile(session: Session, path: string, outgoing: Outgoing[]): Promise<FileUpdate> {
  const known = session.ledger.files.get(path);
  const digests = {
    ...known?.entities,
    ...Object.fromEntries(outgoing.map((each) => [each.change.key, each.digest])),
  };
  const entities = Object.entries(digests).filter(([, digest]) => digest !== GONE);
  const drafts = outgoing.flatMap(({ draft }) => draft ?? []);
  const text = known ? await editedText(session, path, known, outgoing) : writeManifests(drafts, 'portico');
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
