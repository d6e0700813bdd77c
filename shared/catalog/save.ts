import { randomUUID } from 'node:crypto';
import type { EntityDraft } from '../../schemas/entity.ts';
import { formatReference } from '../core/reference.ts';
import { can } from '../platform/actor.ts';
import { audit } from '../platform/audit.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue } from '../platform/digest.ts';
import { publishEntry } from '../platform/replica/publish.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { reportEntityChange } from './changes.ts';
import { API_SCOPE, type EntityClaim } from './claim.ts';
import { keepConfirmations, listAddresses } from './confirmed-members.ts';
import { largeValues, toLargeValuesId } from './large-values.ts';
import { reviseHold } from './owner-hold.ts';
import { entityRecords, isLive, type EntityRecord } from './record.ts';
import { resolveClaims, toEntity, type ResolvedClaims } from './resolve.ts';
import { entityReplica, toEntityRow } from './rows.ts';

/** A claim on its way to the store, with its large values unless they are stored already. */
export type NewClaim = EntityClaim & { values?: Record<string, unknown> };

export interface EntityRevision {
  /** Differs from the key of `before` when the entity changes its kind or name. */
  key: string;
  before: EntityRecord | undefined;
  claims: NewClaim[];
  /** The scope of the source that is writing. */
  scope: string;
  /** The members of a team whom this change confirms. */
  confirms?: readonly string[];
  /** Confirms the owner that is shown, who then gets the rights. */
  endsHold?: boolean;
}

export type SaveOutcome = 'created' | 'updated' | 'deleted' | 'unchanged';

/** The resolved draft with a digest standing in for each large value. */
function withDigests({ draft, large }: ResolvedClaims): EntityDraft {
  if (large.size === 0) return draft;
  const digests = [...large].map(([key, claim]) => [key, `(large value ${claim.large?.[key]})`] as const);
  return { ...draft, spec: { ...draft.spec, ...Object.fromEntries(digests) } };
}

function resolveState(record: EntityRecord | undefined) {
  if (!record || !isLive(record)) return undefined;
  const resolution = resolveClaims(record.claims);
  const shown = withDigests(resolution);
  const { id, version, created_at, updated_at, inferred, ...fields } = toEntity(record, shown);
  // `content` is what people see of the entity: it decides whether it changed, and goes in the audit log.
  return { record, resolution, shown, content: { ...fields, relations: shown.relations ?? [] } };
}

/** What saving a revision would give. It writes nothing. */
export function previewRevision(
  ctx: Context,
  { key, before, claims, scope, confirms = [], endsHold }: EntityRevision,
) {
  const now = getIsoNow(ctx.clock);
  const creator = scope === API_SCOPE ? (ctx.actor.userId ?? ctx.actor.id) : null;
  const record: EntityRecord = {
    ...(before ?? { id: randomUUID(), version: 0, created_at: now, updated_at: now, created_by: creator }),
    key,
    claims: claims.map(({ values, ...claim }) => claim),
  };
  const [was, is] = [resolveState(before), resolveState(record)];
  // Members are confirmed for one team, and do not follow its entity to another name.
  const confirmed = (before?.key === key && before.confirmed_members) || [];
  record.confirmed_members = is && keepConfirmations(record, is.shown, [...confirmed, ...confirms]);
  const team = is?.shown ?? was?.shown;
  const isListWritten = !was || !is || !isSameValue(listAddresses(was.shown), listAddresses(is.shown));
  const isEngineer = scope === API_SCOPE && can(ctx.actor, 'entity:manage');
  if (confirms.length > 0) delete record.members_by_developer;
  else if (team?.kind === 'group' && isListWritten && !isEngineer) record.members_by_developer = true;
  record.owner_hold = endsHold ? undefined : reviseHold({ before, was, is, writer: scope });
  let outcome: SaveOutcome = 'unchanged';
  const isSame =
    was && is
      ? isSameValue([was.content, was.shown.origin?.extra], [is.content, is.shown.origin?.extra])
      : was === is;
  if (!isSame) {
    outcome = !was ? 'created' : !is ? 'deleted' : 'updated';
    record.version++;
    record.updated_at = now;
  }
  return { record, outcome, was, is };
}

function saveLargeValues(
  tx: Transaction,
  id: string,
  before: readonly EntityClaim[],
  after: readonly NewClaim[],
): void {
  const unused = new Set(before.filter(({ large }) => large).map((claim) => toLargeValuesId(id, claim)));
  const stored = new Set(unused);
  for (const claim of after.filter(({ large }) => large)) {
    const valuesId = toLargeValuesId(id, claim);
    unused.delete(valuesId);
    if (claim.values && !stored.has(valuesId)) tx.put(largeValues, valuesId, claim.values);
  }
  for (const valuesId of unused) tx.delete(largeValues, valuesId);
}

/** The one way in which an entity changes: its record, index entry, audit entry and follow-up jobs, together. */
export function saveRevision(
  ctx: Context,
  tx: Transaction,
  revision: EntityRevision,
): { record: EntityRecord; outcome: SaveOutcome } {
  const { before, key, scope } = revision;
  const { record, outcome, was, is } = previewRevision(ctx, revision);
  const { id } = record;
  if (before && before.key !== key) tx.delete(entityRecords, before.key);
  tx.put(entityRecords, key, record);
  saveLargeValues(tx, id, before?.claims ?? [], revision.claims);

  const row = is ? toEntityRow(record, is.resolution) : null;
  const rowBefore = before && was ? toEntityRow(before, was.resolution) : null;
  if (outcome !== 'unchanged' || !isSameValue(row, rowBefore)) publishEntry(ctx, tx, entityReplica, id, row);
  const content = is?.content ?? was?.content;
  const [had, has] = [rowBefore, row].map((each) => ({ members: each?.confirmed_members ?? [] }));
  if (content && revision.confirms?.length && !isSameValue(had, has))
    audit(ctx, tx, { action: 'team.confirmed', id, name: formatReference(content), before: had, after: has });
  if (outcome !== 'unchanged' && content) {
    const name = formatReference(content);
    audit(ctx, tx, { action: `entity.${outcome}`, id, name, before: was?.content, after: is?.content });
    const change = { id, scope, before: was?.resolution.draft, after: is?.resolution.draft };
    reportEntityChange(ctx, tx, change);
  }
  return { record, outcome };
}
