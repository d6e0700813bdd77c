import { findApiClaim, resolveHigherSources, reviseApiClaim } from '../../catalog/api-claim.ts';
import { entityRecords, isLive, type EntityRecord } from '../../catalog/record.ts';
import { previewRevision, saveRevision, type EntityRevision, type SaveOutcome } from '../../catalog/save.ts';
import { countJsonBytes, toBatches } from '../../core/batches.ts';
import { PorticoError } from '../../platform/errors.ts';
import { MIB } from '../../platform/limits/units.ts';
import type { Transaction } from '../../platform/store/transaction.ts';
import { isSourcedElsewhere, listOtherClaims, reviseBesideOthers, withoutApiClaim } from '../copies.ts';
import { recordConflict } from './conflicts.ts';
import type { IncomingChange } from './plan-pull.ts';
import { gitopsJob, pendingChanges } from './queue.ts';
import type { SyncSession } from './session.ts';
import { digestVersion, GONE, loadPortalDraft } from './version.ts';

/** Small enough that a transaction still fits when each of its entities is a conflict. */
const BATCH = { count: 50, bytes: MIB };

export interface AppliedChange {
  incoming: IncomingChange;
  outcome: SaveOutcome;
  /** Why the catalog refused it. */
  refusal?: string;
  overruled?: string[];
  /** The entity was created from a copy file (see copies.ts). */
  isRestored?: boolean;
}

type Plan = Pick<AppliedChange, 'overruled' | 'isRestored'> & { revision?: EntityRevision };

function planChange(
  { ctx, ledger }: SyncSession,
  { key, draft, copy, base }: IncomingChange,
  record?: EntityRecord,
): Plan {
  if (!draft) return { revision: record && findApiClaim(record) && withoutApiClaim(record) };
  // Read from the record, since a pull that crashed may have restored it without saving the ledger.
  const wasRestored = copy === true && record?.created_by === gitopsJob.name;
  if (record && listOtherClaims(record).length > 0) {
    const isOverlay =
      wasRestored || (isSourcedElsewhere(record) && (copy ?? resolveHigherSources(record) !== undefined));
    return reviseBesideOthers(ctx, record, draft, isOverlay);
  }
  const isAbsentCopy = copy === true && !isLive(record);
  const sourceWithdrewIt =
    isAbsentCopy && !ledger.restored.has(key) && (record !== undefined || base !== GONE);
  if (sourceWithdrewIt) return {};
  return { revision: reviseApiClaim(ctx, record, draft), isRestored: isAbsentCopy || wasRestored };
}

/** After a change of kind it is the former kind's record, unless that has an edit to keep as a conflict. */
async function loadRecordToRevise(
  tx: Transaction,
  { formerKey }: IncomingChange,
  record: EntityRecord | undefined,
) {
  if (!formerKey || isLive(record) || record?.owner_hold || (await tx.get(pendingChanges, formerKey)))
    return record;
  const former = await tx.get(entityRecords, formerKey);
  return former && findApiClaim(former) && listOtherClaims(former).length === 0 ? former : record;
}

/** The check for a change on our side and the write are one transaction, so no edit can slip between them. */
async function applyBatch(session: SyncSession, tx: Transaction, batch: IncomingChange[], commit?: string) {
  const { ctx } = session;
  const keys = batch.map(({ key }) => key);
  const [records, pending] = await Promise.all([
    tx.getMany(entityRecords, keys),
    tx.getMany(pendingChanges, keys),
  ]);
  const items = await Promise.all(
    batch.map(async (incoming, at) => ({
      incoming,
      change: pending[at],
      ours: pending[at] && (await loadPortalDraft(tx, records[at])),
      record: await loadRecordToRevise(tx, incoming, records[at]),
    })),
  );
  return items.map(({ incoming, change, ours, record }): AppliedChange => {
    // Portico pushed this version and has a newer change pending, which the next push will send.
    if (incoming.isOurs && change) return { incoming, outcome: 'unchanged' };
    const { revision, ...notes } = planChange(session, incoming, record);
    // Passing through Git must not confirm a list that the portal or another source wrote.
    if (revision && (change || incoming.isOurs || incoming.copy)) revision.confirms = [];
    if (change) {
      tx.delete(pendingChanges, change.key);
      const isConflict = ![incoming.base, incoming.digest].includes(digestVersion(ours));
      if (isConflict) recordConflict(ctx, tx, incoming, { draft: ours, by: change.by, commit });
    }
    if (!revision) return { incoming, outcome: 'unchanged' };
    const { outcome, record: revised } = previewRevision(ctx, revision);
    if (outcome !== 'unchanged' || isSourcedElsewhere(revised) !== isSourcedElsewhere(record))
      saveRevision(ctx, tx, revision);
    return { incoming, outcome, ...notes };
  });
}

async function applyOrRefuse(
  session: SyncSession,
  batch: IncomingChange[],
  commit?: string,
): Promise<AppliedChange[]> {
  try {
    return await session.ctx.store.transaction((tx) => applyBatch(session, tx, batch, commit));
  } catch (error) {
    if (!(error instanceof PorticoError) || error.status !== 413) throw error;
    const refusal = error.message;
    if (batch.length === 1) return batch.map((incoming) => ({ incoming, outcome: 'unchanged', refusal }));
    const taken: AppliedChange[] = [];
    for (const incoming of batch) taken.push(...(await applyOrRefuse(session, [incoming], commit)));
    return taken;
  }
}

/** Writes Git's changes as the API's claims, so that their entities stay editable. */
export async function applyPull(
  session: SyncSession,
  all: IncomingChange[],
  commit: string | undefined,
): Promise<AppliedChange[]> {
  const taken: AppliedChange[] = [];
  const run = async (part: IncomingChange[]) => {
    for (const batch of toBatches(part, { ...BATCH, getSize: ({ draft }) => countJsonBytes(draft) })) {
      taken.push(...(await applyOrRefuse(session, batch, commit)));
    }
  };
  // Deletions go last: an entity that changed its kind has by then moved, with its id.
  await run(all.filter(({ draft }) => draft));
  await run(all.filter(({ draft }) => !draft));
  return taken;
}
