import type { DeclaredRelation, DraftOrigin, Entity } from '../../schemas/entity.ts';
import { defineReplica } from '../platform/replica/log.ts';
import type { EntityClaim } from './claim.ts';
import { listConfirmed } from './confirmed-members.ts';
import { toLargePointers, type LargePointers } from './large-values.ts';
import { isSameOwner } from './owner-hold.ts';
import type { StoredProblem } from './problems.ts';
import { entityRecords, isLive, type EntityRecord, type OwnerHold } from './record.ts';
import { resolveClaims, toEntity, type ResolvedClaims } from './resolve.ts';

/** A problem that follows from an entity's own claims. */
export interface ClaimProblem extends StoredProblem {
  repo?: string;
  path?: string;
  owner?: string;
}

/** An entity as the in-memory index has it. */
export interface EntityRow {
  /** Without its large values. */
  entity: Entity;
  relations: DeclaredRelation[];
  origin?: DraftOrigin;
  large?: LargePointers;
  sources: { scope: string; path?: string }[];
  problems?: ClaimProblem[];
  created_by?: string;
  /** For a team: the addresses on its list that give access. */
  confirmed_members?: string[];
  /** Who keeps the rights, while the owner that is shown awaits confirmation. */
  held_by?: Pick<OwnerHold, 'owner_ref'>;
}

function toClaimProblem({ source, draft }: EntityClaim, problem: StoredProblem): ClaimProblem {
  const { repo, path, line, url } = source;
  return { ...problem, repo, path, line, url, owner: draft.owner_ref };
}

/** What is wrong among an entity's claims: conflicting files, and values left out for their size. */
function listClaimProblems({ claims, key }: EntityRecord): ClaimProblem[] {
  const [holder, ...others] = claims.filter(({ source }) => source.type === 'file');
  const remedy = 'Give one of the two another name, or remove it.';
  const conflicts = others.flatMap((other) =>
    holder
      ? [
          toClaimProblem(other, {
            severity: 'error',
            message: `Name conflict: ${key} is already defined by ${holder.source.label}, so this definition is not used`,
            remedy,
          }),
          toClaimProblem(holder, {
            severity: 'warning',
            message: `Name conflict: ${key} is also claimed by ${other.source.label}; this definition came first and is the one used`,
            remedy,
          }),
        ]
      : [],
  );
  const omissions = claims.flatMap((claim) =>
    (claim.omissions ?? []).map((reason) =>
      toClaimProblem(claim, {
        severity: 'error',
        message: `${reason}, so it was left out`,
        remedy: 'Link to it instead.',
      }),
    ),
  );
  return [...conflicts, ...omissions];
}

function describeHold({ owner_ref }: OwnerHold, claim: EntityClaim): ClaimProblem {
  const keeper = owner_ref ?? 'its creator';
  const problem = toClaimProblem(claim, {
    severity: 'warning',
    message: `${claim.source.label} names ${claim.draft.owner_ref} as the owner, but the rights stay with ${keeper} until that is confirmed`,
    remedy: `If it is right, ${keeper} or a platform engineer can confirm it on the entity's page.`,
  });
  return { ...problem, owner: owner_ref ?? problem.owner };
}

export function toEntityRow(
  record: EntityRecord,
  { draft, setBy, large }: ResolvedClaims = resolveClaims(record.claims),
): EntityRow {
  const { owner_hold } = record;
  const hold = owner_hold && !isSameOwner(owner_hold.owner_ref, draft.owner_ref) ? owner_hold : undefined;
  const contender = setBy.get('owner_ref');
  const problems = [
    ...listClaimProblems(record),
    ...(hold && contender ? [describeHold(hold, contender)] : []),
  ];
  return {
    entity: toEntity(record, draft),
    relations: draft.relations ?? [],
    origin: draft.origin,
    large: large.size > 0 ? toLargePointers(record.id, large) : undefined,
    sources: record.claims.map(({ scope, source }) => ({ scope, path: source.path })),
    problems: problems.length > 0 ? problems : undefined,
    created_by: record.created_by ?? undefined,
    confirmed_members: listConfirmed(record, draft),
    held_by: hold && { owner_ref: hold.owner_ref },
  };
}

/** By entity id. */
export const entityReplica = defineReplica<EntityRow>({
  name: 'entities',
  shards: 8,
  async *scanSource({ store }) {
    for await (const record of store.scan(entityRecords))
      if (isLive(record)) yield [record.id, toEntityRow(record)];
  },
});
