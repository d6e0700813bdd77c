import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';
import {
  fold,
  formatReference,
  keyOf,
  parseOwner,
  parseReference,
  type Identity,
} from '../core/reference.ts';
import { ownField } from '../core/values.ts';
import { can, type Actor } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { forbidden } from '../platform/errors.ts';
import { loadParts } from '../platform/feature.ts';
import type { Reader } from '../platform/store/reader.ts';
import { listAddresses } from './confirmed-members.ts';
import { catalogOf, type Catalog } from './entity-index.ts';
import type { EntityRow } from './rows.ts';

type Person = Pick<Actor, 'trustedEmail' | 'groups'>;
type Ownable = Pick<EntityRow, 'created_by' | 'held_by'> & {
  entity: Identity & { owner_ref?: string | null };
};

/** A group of the identity provider or the directory is the team of its name in the default namespace. */
const keyOfGroup = (name: string): string => keyOf({ kind: 'group', namespace: DEFAULT_NAMESPACE, name });

/** What one person owns. Teams match by their whole key, since anyone can reuse a name in another namespace. */
export class Ownership {
  /** The keys of their teams for permissions: their groups, and the teams in which they were confirmed. */
  readonly teams: Set<string>;
  /** The keys of their teams for showing what is theirs, which includes what nobody has confirmed. */
  readonly allTeams: Set<string>;
  private readonly email: string | undefined;
  /** The names of the user entities that stand for them. */
  private readonly aliases = new Set<string>();

  constructor({ trustedEmail, groups }: Person, catalog: Catalog) {
    const email = (this.email = trustedEmail ? fold(trustedEmail) : undefined);
    this.teams = new Set(groups.map(keyOfGroup));
    this.allTeams = new Set(this.teams);
    if (!email) return;
    for (const row of catalog.organization) {
      const { kind, name, spec } = row.entity;
      if (listAddresses(row.entity).includes(email)) this.allTeams.add(keyOf(row.entity));
      if (row.confirmed_members?.includes(email)) this.teams.add(keyOf(row.entity));
      const address = ownField(spec.profile, 'email') ?? spec.email ?? name;
      if (kind === 'user' && typeof address === 'string' && fold(address) === email)
        this.addAlias(row, catalog);
    }
  }

  /** Whether they may act as this owner. */
  owns(ownerRef: string | null | undefined): boolean {
    if (!ownerRef) return false;
    const owner = parseOwner(ownerRef);
    return owner.kind === 'user' ? fold(owner.name) === this.email : this.teams.has(keyOf(owner));
  }

  /** Whether to show this owner's things as theirs. */
  isMine(ownerRef: string | null | undefined): boolean {
    if (!ownerRef) return false;
    const owner = parseOwner(ownerRef);
    const isShown =
      owner.kind === 'user' ? this.aliases.has(fold(owner.name)) : this.allTeams.has(keyOf(owner));
    return isShown || this.owns(ownerRef);
  }

  private addAlias(user: EntityRow, catalog: Catalog): void {
    this.aliases.add(fold(user.entity.name));
    for (const { type, target } of user.relations) {
      if (type === 'memberOf') this.allTeams.add(keyOf({ ...parseReference(target), kind: 'group' }));
    }
    for (const { type, from } of catalog.incoming(user)) {
      if (type === 'hasMember') this.allTeams.add(keyOf(from.entity));
    }
  }
}

export const ownershipOf = async (ctx: Context, person: Person = ctx.actor): Promise<Ownership> =>
  new Ownership(person, await catalogOf(ctx));

/** The owner that has the rights, which is the one shown unless that awaits confirmation. */
const getActingOwner = ({ entity, held_by }: Ownable): string | null => (held_by ?? entity).owner_ref ?? null;

/** Tells whether the caller may change an entity. One with no owner belongs to whoever created it. */
export type ChangeCheck = (row: Ownable) => boolean;

export async function changeCheckOf(ctx: Context): Promise<ChangeCheck> {
  const { actor } = ctx;
  if (can(actor, 'entity:manage')) return () => true;
  const ownership = await ownershipOf(ctx);
  return (row) => {
    const owner = getActingOwner(row);
    if (row.entity.kind === 'group' && ownership.teams.has(keyOf(row.entity))) return true;
    return owner ? ownership.owns(owner) : row.created_by === (actor.userId ?? actor.id);
  };
}

export function notTheOwner(row: Ownable) {
  const [name, owner] = [formatReference(row.entity), getActingOwner(row)];
  const until = row.held_by ? ' until its change of owner is confirmed' : '';
  return forbidden(
    owner
      ? `${name} is owned by ${owner}${until}; only its owners or a platform engineer can change it`
      : `${name} has no owner${until}; only its creator or a platform engineer can change it`,
  );
}

export async function demandOwnership(ctx: Context, row: EntityRow): Promise<void> {
  if (!(await changeCheckOf(ctx))(row)) throw notTheOwner(row);
}

declare module '../platform/feature.ts' {
  interface FeatureParts {
    isDirectoryGroup: (store: Reader, key: string) => Promise<boolean>;
  }
}

/** Whoever creates the entity of a directory group could edit that team from then on. */
export async function demandMayCreate({ actor, config, features }: Context, store: Reader, entity: Identity) {
  const key = keyOf(entity);
  if (!config.directory || key !== keyOfGroup(entity.name) || can(actor, 'entity:manage')) return;
  if (actor.groups.map(keyOfGroup).includes(key)) return;
  const [isDirectoryGroup] = await loadParts(features, 'isDirectoryGroup');
  if (!(await isDirectoryGroup?.(store, fold(entity.name)))) return;
  throw forbidden(
    `${entity.name} is a directory group; only its members or a platform engineer can describe it`,
  );
}
