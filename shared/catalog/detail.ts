import type { EntityDetail, EntityRelation, EntitySource } from '../../schemas/catalog-api.ts';
import type { FullEntityRef } from '../core/reference.ts';
import { parseRepositoryName } from '../core/repository.ts';
import { can } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { deriveUuid } from '../platform/digest.ts';
import { API_SOURCE, type EntityClaim } from './claim.ts';
import { loadCatalog, toEntitySummary, type Catalog, type RelationEdge } from './entity-index.ts';
import { loadRecordById, loadRecordByName, withLargeValues } from './lookup.ts';
import { listNameClashes } from './name-clashes.ts';
import { loadChangeCheck } from './ownership.ts';
import { describeProblem, loadProblemBoard, locateProblem, type ProblemBoard } from './problem-board.ts';
import type { EntityRecord } from './record.ts';
import { getSourceRank, listActiveClaims, toEntity } from './resolve.ts';
import { toEntityRow, type EntityRow } from './rows.ts';

export const toSourceId = (record: EntityRecord, { scope, source }: EntityClaim): string =>
  deriveUuid(record.id, scope, source.type, source.path ?? '');

/** Highest precedence first. */
export function describeSources(
  record: EntityRecord,
  board: ProblemBoard,
): { claim: EntityClaim; source: EntitySource }[] {
  const active = listActiveClaims(record.claims);
  return [...active, ...record.claims.filter((claim) => !active.includes(claim))].map((claim) => {
    const { type, provider, label, repo, path, line, url } = claim.source;
    const stale = board.findStaleReason(claim);
    const source = {
      id: toSourceId(record, claim),
      entity_id: record.id,
      provider,
      ...(repo ? parseRepositoryName(repo) : { owner: null, repo: null }),
      created_at: claim.created_at,
      updated_at: claim.updated_at,
      type,
      label,
      path: path ?? null,
      line: line ?? null,
      url: url ?? null,
      active: active.includes(claim),
      stale: stale !== undefined,
      stale_reason: stale ?? null,
    };
    return { claim, source };
  });
}

function describeRelation(edge: RelationEdge, direction: EntityRelation['direction']): EntityRelation {
  const { from, to, type, target, implied, via, notes } = edge;
  const far = direction === 'outgoing' ? to : from;
  return {
    id: deriveUuid(from.entity.id, type, target, via ?? ''),
    from_entity_id: from.entity.id,
    type,
    to_entity_id: to?.entity.id ?? null,
    created_at: from.entity.created_at,
    direction,
    target_ref: target,
    entity: far ? toEntitySummary(far) : null,
    implied,
    via,
    notes,
  };
}

function listRelations(catalog: Catalog, row: EntityRow): EntityRelation[] {
  // An owner that is not in the catalog is plain from `owner_ref`, and is no dangling relation.
  const outgoing = catalog.outgoing(row).filter(({ implied, to }) => to ?? !implied);
  const incoming = catalog.incoming(row).filter(({ from }) => from.entity.id !== row.entity.id);
  return [
    ...outgoing.map((edge) => describeRelation(edge, 'outgoing')),
    ...incoming.map((edge) => describeRelation(edge, 'incoming')),
  ];
}

export async function describeEntity(ctx: Context, stored: EntityRecord): Promise<EntityDetail> {
  const [{ record, resolution, draft }, catalog, board, mayChange] = await Promise.all([
    withLargeValues(ctx, stored),
    loadCatalog(ctx),
    loadProblemBoard(ctx),
    loadChangeCheck(ctx),
  ]);
  const row = toEntityRow(record, resolution);
  const sources = describeSources(record, board);
  const locked: [string, string][] = [];
  for (const [field, claim] of resolution.setBy) {
    const id = sources.find((each) => each.claim === claim)?.source.id;
    if (id && field !== 'name' && getSourceRank(claim) < getSourceRank({ source: API_SOURCE }))
      locked.push([field, id]);
  }
  return {
    entity: toEntity(record, draft),
    relations: listRelations(catalog, row),
    sources: sources.map(({ source }) => source),
    problems: [...board.listByEntity(row), ...listNameClashes(catalog, row, record)].map((problem) =>
      describeProblem(locateProblem(problem, [row])),
    ),
    can_edit: can(ctx.actor, 'entity:update') && mayChange(row),
    held_by: row.held_by ?? null,
    locked_fields: Object.fromEntries(locked),
  };
}

export const getEntityById = async (ctx: Context, id: string): Promise<EntityDetail> =>
  describeEntity(ctx, await loadRecordById(ctx, id));

export const getEntityByName = async (ctx: Context, identity: FullEntityRef): Promise<EntityDetail> =>
  describeEntity(ctx, await loadRecordByName(ctx, identity));
