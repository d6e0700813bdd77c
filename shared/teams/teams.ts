// A team is a catalog entity of kind `group`, a directory group, or both under one key. They are merged
// here, on reading, so a directory of any size costs the catalog no write.

import type { Team, TeamType } from '../../schemas/people-teams.ts';
import { DEFAULT_NAMESPACE, TEAM_TYPES } from '../../schemas/vocabulary.ts';
import { catalogOf, type Catalog } from '../catalog/entity-index.ts';
import type { EntityRow } from '../catalog/rows.ts';
import { fold, keyOf, parseReference } from '../core/reference.ts';
import { groupRules } from '../people/group-rules.ts';
import type { Group } from '../people/records.ts';
import { rosterOf, type Roster } from '../people/roster.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { simplify } from '../search/words.ts';
import { membersOf, textIn, type MergedTeam } from './members.ts';

const refOf = ({ namespace, name }: MergedTeam) =>
  fold(namespace) === DEFAULT_NAMESPACE ? name : `${namespace}/${name}`;

const typeOf = ({ row }: MergedTeam): TeamType =>
  TEAM_TYPES.find((type) => type === row?.entity.type?.toLowerCase()) ?? 'other';

const titleOf = ({ row, name }: MergedTeam) =>
  row?.entity.title ?? textIn(row?.entity.spec.profile, 'displayName') ?? name;

const descriptionOf = ({ row, group }: MergedTeam) => row?.entity.description ?? group?.description ?? null;

/** The tenant's teams as they are now. */
export class Teams {
  readonly all: MergedTeam[] = [];
  private readonly groups: ReadonlyMap<string, Group>;

  constructor(
    ctx: Context,
    readonly catalog: Catalog,
    readonly roster: Roster,
  ) {
    this.groups = ctx.config.directory ? roster.tables.of('group') : new Map();
    for (const row of catalog.organization) {
      const { kind, namespace, name } = row.entity;
      const group = fold(namespace) === DEFAULT_NAMESPACE ? this.groups.get(fold(name)) : undefined;
      if (kind === 'group') this.all.push({ namespace, name, row, group });
    }
    const merged = new Set(this.all.map(({ group }) => group));
    for (const group of this.groups.values()) {
      // A group that owns something is a team, whatever else it is.
      const team = { namespace: DEFAULT_NAMESPACE, name: group.name, group };
      if (!merged.has(group) && (groupRules(ctx).isTeam(group) || this.ownedCount(team) > 0))
        this.all.push(team);
    }
  }

  /** By its entity's id, its name or `namespace/name`. */
  find(ref: string): MergedTeam | undefined {
    const wanted = fold(ref);
    const key = keyOf({ ...parseReference(ref), kind: 'group' });
    // Anyone can name a team after the id of another, so ids go first.
    return (
      this.all.find(({ row }) => row?.entity.id === wanted) ??
      this.all.find((team) => fold(refOf(team)) === wanted || teamKey(team) === key)
    );
  }

  get(ref: string): MergedTeam {
    const team = this.find(ref);
    if (!team) throw notFound(`The team ${ref}`);
    return team;
  }

  /** In order of title. */
  matching(isWanted: (team: MergedTeam) => boolean, q = '', type?: TeamType): MergedTeam[] {
    const words = simplify(q).split(/\s+/);
    return this.all
      .filter((team) => isWanted(team) && (!type || typeOf(team) === type))
      .map((team) => ({ team, text: simplify([titleOf(team), team.name, descriptionOf(team)].join('\n')) }))
      .filter(({ text }) => words.every((word) => text.includes(word)))
      .sort((a, b) => (a.text < b.text ? -1 : 1))
      .map(({ team }) => team);
  }

  present(team: MergedTeam): Team {
    const { namespace, name, row, group } = team;
    const spec = row?.entity.spec;
    return {
      id: row?.entity.id ?? null,
      ref: refOf(team),
      namespace,
      name,
      title: titleOf(team),
      description: descriptionOf(team),
      type: typeOf(team),
      email: textIn(spec, 'email') ?? textIn(spec?.profile, 'email') ?? null,
      slack_channel: textIn(spec, 'slack_channel') ?? null,
      sources: [...(group ? ['directory' as const] : []), ...(row ? ['catalog' as const] : [])],
      member_count: membersOf(this, team).length,
      owned_count: this.ownedCount(team),
    };
  }

  private ownedCount(team: MergedTeam): number {
    return this.catalog.terms.owner.find(teamKey(team))?.uses ?? 0;
  }
}

/** As the owner of an entity. */
export const teamKey = ({ namespace, name }: MergedTeam): string => keyOf({ kind: 'group', namespace, name });

export async function teamsOf(ctx: Context): Promise<Teams> {
  const [catalog, roster] = await Promise.all([catalogOf(ctx), rosterOf(ctx)]);
  return new Teams(ctx, catalog, roster);
}
