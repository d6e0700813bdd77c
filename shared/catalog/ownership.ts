import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';
import {
  foldCase,
  formatReference,
  parseOwner,
  parseReference,
  toEntityKey,
  type FullEntityRef,
} from '../core/reference.ts';
import { getOwnField } from '../core/values.ts';
import { can, type Actor } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { forbidden } from '../platform/errors.ts';
import { loadParts } from '../platform/feature.ts';
import type { StoreReader } from '../platform/store/reader.ts';
import { listAddresses } from './confirmed-members.ts';
import { loadCatalog, type Catalog } from './entity-index.ts';
import type { EntityRow } from './rows.ts';

type Person = Pick<Actor, 'trustedEmail' | 'groups'>;
type Ownable = Pick<EntityRow, 'created_by' | 'held_by'> & {
  entity: FullEntityRef & { owner_ref?: string | null };
};

/** A group of the identity provider or the directory is the team of its name in the default namespace. */
const toGroupKey = (name: string): string =>
  toEntityKey({ kind: 'group', namespace: DEFAULT_NAMESPACE, name });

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
    const email = (this.email = trustedEmail ? foldCase(trustedEmail) : undefined);
    this.teams = new Set(groups.map(toGroupKey));
    this.allTeams = new Set(this.teams);
    if (!email) return;
    for (const row of catalog.teamsAndUsers) {
      const { kind, name, spec } = row.entity;
      if (listAddresses(row.entity).includes(email)) this.allTeams.add(toEntityKey(row.entity));
      if (row.confirmed_members?.includes(email)) this.teams.add(toEntityKey(row.entity));
      const address = getOwnField(spec.profile, 'email') ?? spec.email ?? name;
      if (kind === 'user' && typeof address === 'string' && foldCase(address) === email)
        this.addAlias(row, catalog);
    }
  }

  /** Whether they may act as this owner. */
  owns(ownerRef: string | null | undefined): boolean {
    if (!ownerRef) return false;
    const owner = parseOwner(ownerRef);
    return owner.kind === 'user' ? foldCase(owner.name) === this.email : this.teams.has(toEntityKey(owner));
  }

  /** Whether to show this owner's things as theirs. */
  isMine(ownerRef: string | null | undefined): boolean {
    if (!ownerRef) return false;
    const owner = parseOwner(ownerRef);
    const isShown =
      owner.kind === 'user' ? this.aliases.has(foldCase(owner.name)) : this.allTeams.has(toEntityKey(owner));
    return isShown || this.owns(ownerRef);
  }

  private addAlias(user: EntityRow, catalog: Catalog): void {
    this.aliases.add(foldCase(user.entity.name));
    for (const { type, target } of user.relations) {
      if (type === 'memberOf') this.allTeams.add(toEntityKey({ ...parseReference(target), kind: 'group' }));
    }
    for (const { type, from } of catalog.incoming(user)) {
      if (type === 'hasMember') this.allTeams.add(toEntityKey(from.entity));
    }
  }
}

export const loadOwnership = async (ctx: Context, person: Person = ctx.actor): Promise<Ownership> =>
  new Ownership(person, await loadCatalog(ctx));

/** The owner that has the rights, which is the one shown unless that awaits confirmation. */
const getActingOwner = ({ entity, held_by }: Ownable): string | null => (held_by ?? entity).owner_ref ?? null;

/** Tells whether the caller may change an entity. One with no owner belongs to whoever created it. */
export type EntityChangeCheck = (row: Ownable) => boolean;

export async function loadChangeCheck(ctx: Context): Promise<EntityChangeCheck> {
  const { actor } = ctx;
  if (can(actor, 'entity:manage')) return () => true;
  const ownership = await loadOwnership(ctx);
  return (row) => {
    const owner = getActingOwner(row);
    if (row.entity.kind === 'group' && ownership.teams.has(toEntityKey(row.entity))) return true;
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

export async function requireOwnership(ctx: Context, row: EntityRow): Promise<void> {
  if (!(await loadChangeCheck(ctx))(row)) throw notTheOwner(row);
}

declare module '../platform/feature.ts' {
  interface FeatureParts {
    isDirectoryGroup: (store: StoreReader, key: string) => Promise<boolean>;
  }
}

/** Keeps outsiders from creating a directory group's entity, since its creator could then edit the team. */
export async function requireCanCreate(
  { actor, config, features }: Context,
  store: StoreReader,
  entity: FullEntityRef,
) {
  const key = toEntityKey(entity);
  if (!config.directory || key !== toGroupKey(entity.name) || can(actor, 'entity:manage')) return;
  if (actor.groups.map(toGroupKey).includes(key)) return;
  const [isDirectoryGroup] = await loadParts(features, 'isDirectoryGroup');
  if (!(await isDirectoryGroup?.(store, foldCase(entity.name)))) return;
  throw forbidden(
    `${entity.name} is a directory group; only its members or a platform engineer can describe it`,
  );
}
