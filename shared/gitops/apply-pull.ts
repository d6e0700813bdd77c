import { apiClaimOf, higherSources, reviseApiClaim } from '../catalog/api-claim.ts';
import { entityRecords, isLive, type EntityRecord } from '../catalog/record.ts';
import { preview, save, type Outcome, type Revision } from '../catalog/save.ts';
import { batches, jsonBytes } from '../core/batches.ts';
import { PorticoError } from '../platform/errors.ts';
import { MIB } from '../platform/limits/units.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { recordConflict } from './conflicts.ts';
import { belongsElsewhere, otherClaims, reviseBesideOthers, withoutApiClaim } from './copies.ts';
import type { Incoming } from './plan-pull.ts';
import { gitopsJob, pendingChanges } from './queue.ts';
import type { Session } from './session.ts';
import { GONE, portalVersion, versionDigest } from './version.ts';

/** Small enough that a transaction still fits when each of its entities is a conflict. */
const BATCH = { count: 50, bytes: MIB };

export interface Taken {
  incoming: Incoming;
  outcome: Outcome;
  /** The catalog would not take it, for this reason. */
  refusal?: string;
  overruled?: string[];
  /** It was made from a copy. */
  isRestored?: boolean;
}

type Plan = Pick<Taken, 'overruled' | 'isRestored'> & { revision?: Revision };

function planOne(
  { ctx, ledger }: Session,
  { key, draft, copy, base }: Incoming,
  record?: EntityRecord,
): Plan {
  if (!draft) return { revision: record && apiClaimOf(record) && withoutApiClaim(record) };
  // Told from the record, since a pull that died may have restored it without saving the ledger.
  const wasRestored = copy === true && record?.created_by === gitopsJob.name;
  if (record && otherClaims(record).length > 0) {
    const isOverlay =
      wasRestored || (belongsElsewhere(record) && (copy ?? higherSources(record) !== undefined));
    return reviseBesideOthers(ctx, record, draft, isOverlay);
  }
  const isAbsentCopy = copy === true && !isLive(record);
  const sourceWithdrewIt =
    isAbsentCopy && !ledger.restored.has(key) && (record !== undefined || base !== GONE);
  if (sourceWithdrewIt) return {};
  return { revision: reviseApiClaim(ctx, record, draft), isRestored: isAbsentCopy || wasRestored };
}

/** The record to revise: for a change of kind, the former one, unless that has an edit to be kept as a conflict. */
async function recordFor(tx: Transaction, { formerKey }: Incoming, record: EntityRecord | undefined) {
  if (!formerKey || isLive(record) || record?.owner_hold || (await tx.get(pendingChanges, formerKey)))
    return record;
  const former = await tx.get(entityRecords, formerKey);
  return former && apiClaimOf(former) && otherClaims(former).length === 0 ? former : record;
}

/** The check for a change on our side and the write are one transaction, so no edit can slip between them. */
async function applyBatch(session: Session, tx: Transaction, batch: Incoming[], commit?: string) {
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
      ours: pending[at] && (await portalVersion(tx, records[at])),
      record: await recordFor(tx, incoming, records[at]),
    })),
  );
  return items.map(({ incoming, change, ours, record }): Taken => {
    // The portal may have moved on since it sent this, and will then send that too.
    if (incoming.isOurs && change) return { incoming, outcome: 'unchanged' };
    const { revision, ...notes } = planOne(session, incoming, record);
    // A list that the portal or another source wrote gains nothing by passing through Git.
    if (revision && (change || incoming.isOurs || incoming.copy)) revision.confirms = [];
    if (change) {
      tx.delete(pendingChanges, change.key);
      const isConflict = ![incoming.base, incoming.digest].includes(versionDigest(ours));
      if (isConflict) recordConflict(ctx, tx, incoming, { draft: ours, by: change.by, commit });
    }
    if (!revision) return { incoming, outcome: 'unchanged' };
    const { outcome, record: revised } = preview(ctx, revision);
    if (outcome !== 'unchanged' || belongsElsewhere(revised) !== belongsElsewhere(record))
      save(ctx, tx, revision);
    return { incoming, outcome, ...notes };
  });
}

async function applyOrRefuse(session: Session, batch: Incoming[], commit?: string): Promise<Taken[]> {
  try {
    return await session.ctx.store.transaction((tx) => applyBatch(session, tx, batch, commit));
  } catch (error) {
    if (!(error instanceof PorticoError) || error.status !== 413) throw error;
    const refusal = error.message;
    if (batch.length === 1) return batch.map((incoming) => ({ incoming, outcome: 'unchanged', refusal }));
    const taken: Taken[] = [];
    for (const incoming of batch) taken.push(...(await applyOrRefuse(session, [incoming], commit)));
    return taken;
  }
}

/** Writes Git's changes as the API's claims, so that their entities stay editable. */
export async function applyPull(
  session: Session,
  all: Incoming[],
  commit: string | undefined,
): Promise<Taken[]> {
  const taken: Taken[] = [];
  const run = async (part: Incoming[]) => {
    for (const batch of batches(part, { ...BATCH, sizeOf: ({ draft }) => jsonBytes(draft) })) {
      taken.push(...(await applyOrRefuse(session, batch, commit)));
    }
  };
  // Deletions go last: an entity that changed its kind has by then moved, with its id.
  await run(all.filter(({ draft }) => draft));
  await run(all.filter(({ draft }) => !draft));
  return taken;
}
