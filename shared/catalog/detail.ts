import type { EntityDetail, Relation, Source } from '../../schemas/catalog-api.ts';
import type { Identity } from '../core/reference.ts';
import { parseRepositoryName } from '../core/repository.ts';
import { can } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { derivedUuid } from '../platform/digest.ts';
import { API_SOURCE, type Claim } from './claim.ts';
import { catalogOf, summaryOf, type Catalog, type Edge } from './entity-index.ts';
import { recordById, recordByName, withLargeValues } from './lookup.ts';
import { nameClashes } from './name-clashes.ts';
import { changeCheckOf } from './ownership.ts';
import { locate, presentProblem, problemBoardOf, type ProblemBoard } from './problem-board.ts';
import type { EntityRecord } from './record.ts';
import { activeClaims, rankOf, toEntity } from './resolve.ts';
import { toRow, type EntityRow } from './rows.ts';

export const sourceId = (record: EntityRecord, { scope, source }: Claim): string =>
  derivedUuid(record.id, scope, source.type, source.path ?? '');

/** Highest precedence first. */
export function presentSources(
  record: EntityRecord,
  board: ProblemBoard,
): { claim: Claim; source: Source }[] {
  const active = activeClaims(record.claims);
  return [...active, ...record.claims.filter((claim) => !active.includes(claim))].map((claim) => {
    const { type, provider, label, repo, path, line, url } = claim.source;
    const stale = board.staleReason(claim);
    const source = {
      id: sourceId(record, claim),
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

function presentRelation(edge: Edge, direction: Relation['direction']): Relation {
  const { from, to, type, target, implied, via, notes } = edge;
  const far = direction === 'outgoing' ? to : from;
  return {
    id: derivedUuid(from.entity.id, type, target, via ?? ''),
    from_entity_id: from.entity.id,
    type,
    to_entity_id: to?.entity.id ?? null,
    created_at: from.entity.created_at,
    direction,
    target_ref: target,
    entity: far ? summaryOf(far) : null,
    implied,
    via,
    notes,
  };
}

function relationsOf(catalog: Catalog, row: EntityRow): Relation[] {
  // An owner that is not in the catalog is plain from `owner_ref`, and is no dangling relation.
  const outgoing = catalog.outgoing(row).filter(({ implied, to }) => to ?? !implied);
  const incoming = catalog.incoming(row).filter(({ from }) => from.entity.id !== row.entity.id);
  return [
    ...outgoing.map((edge) => presentRelation(edge, 'outgoing')),
    ...incoming.map((edge) => presentRelation(edge, 'incoming')),
  ];
}

export async function describeEntity(ctx: Context, stored: EntityRecord): Promise<EntityDetail> {
  const [{ record, resolution, draft }, catalog, board, mayChange] = await Promise.all([
    withLargeValues(ctx, stored),
    catalogOf(ctx),
    problemBoardOf(ctx),
    changeCheckOf(ctx),
  ]);
  const row = toRow(record, resolution);
  const sources = presentSources(record, board);
  const locked: [string, string][] = [];
  for (const [field, claim] of resolution.setBy) {
    const id = sources.find((each) => each.claim === claim)?.source.id;
    if (id && field !== 'name' && rankOf(claim) < rankOf({ source: API_SOURCE })) locked.push([field, id]);
  }
  return {
    entity: toEntity(record, draft),
    relations: relationsOf(catalog, row),
    sources: sources.map(({ source }) => source),
    problems: [...board.about(row), ...nameClashes(catalog, row, record)].map((problem) =>
      presentProblem(locate(problem, [row])),
    ),
    can_edit: can(ctx.actor, 'entity:update') && mayChange(row),
    held_by: row.held_by ?? null,
    locked_fields: Object.fromEntries(locked),
  };
}

export const getEntityById = async (ctx: Context, id: string): Promise<EntityDetail> =>
  describeEntity(ctx, await recordById(ctx, id));

export const getEntityByName = async (ctx: Context, identity: Identity): Promise<EntityDetail> =>
  describeEntity(ctx, await recordByName(ctx, identity));
