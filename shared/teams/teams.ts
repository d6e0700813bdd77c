// A team is a catalog entity of kind `group`, a directory group, or both under one key. They are merged
// here, on reading, so a directory of any size costs the catalog no write.

import type { TeamSummary, TeamType } from '../../schemas/people-teams.ts';
import { DEFAULT_NAMESPACE, TEAM_TYPES } from '../../schemas/vocabulary.ts';
import { loadCatalog, type Catalog } from '../catalog/entity-index.ts';
import { foldCase, parseReference, toEntityKey } from '../core/reference.ts';
import { getGroupRules } from '../people/group-rules.ts';
import type { TrustedGroup } from '../people/records.ts';
import { loadRoster, type Roster } from '../people/roster.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { simplifyText } from '../search/words.ts';
import { findText, mergeMembers, type MergedTeam } from './members.ts';

const toTeamRef = ({ namespace, name }: MergedTeam) =>
  foldCase(namespace) === DEFAULT_NAMESPACE ? name : `${namespace}/${name}`;

const getType = ({ row }: MergedTeam): TeamType =>
  TEAM_TYPES.find((type) => type === row?.entity.type?.toLowerCase()) ?? 'other';

const getTitle = ({ row, name }: MergedTeam) =>
  row?.entity.title ?? findText(row?.entity.spec.profile, 'displayName') ?? name;

const getDescription = ({ row, group }: MergedTeam) => row?.entity.description ?? group?.description ?? null;

/** The tenant's teams as they are now. */
export class TeamIndex {
  readonly all: MergedTeam[] = [];
  private readonly groups: ReadonlyMap<string, TrustedGroup>;

  constructor(
    ctx: Context,
    readonly catalog: Catalog,
    readonly roster: Roster,
  ) {
    this.groups = ctx.config.directory ? roster.tables.byKey('group') : new Map();
    for (const row of catalog.teamsAndUsers) {
      const { kind, namespace, name } = row.entity;
      const group = foldCase(namespace) === DEFAULT_NAMESPACE ? this.groups.get(foldCase(name)) : undefined;
      if (kind === 'group') this.all.push({ namespace, name, row, group });
    }
    const merged = new Set(this.all.map(({ group }) => group));
    for (const group of this.groups.values()) {
      // A group that owns something is a team, whatever else it is.
      const team = { namespace: DEFAULT_NAMESPACE, name: group.name, group };
      if (!merged.has(group) && (getGroupRules(ctx).isTeam(group) || this.countOwned(team) > 0))
        this.all.push(team);
    }
  }

  /** By its entity's id, its name or `namespace/name`. */
  find(ref: string): MergedTeam | undefined {
    const wanted = foldCase(ref);
    const key = toEntityKey({ ...parseReference(ref), kind: 'group' });
    // Anyone can name a team after the id of another, so ids go first.
    return (
      this.all.find(({ row }) => row?.entity.id === wanted) ??
      this.all.find((team) => foldCase(toTeamRef(team)) === wanted || toTeamKey(team) === key)
    );
  }

  get(ref: string): MergedTeam {
    const team = this.find(ref);
    if (!team) throw notFound(`The team ${ref}`);
    return team;
  }

  /** In order of title. */
  listMatching(isWanted: (team: MergedTeam) => boolean, q = '', type?: TeamType): MergedTeam[] {
    const words = simplifyText(q).split(/\s+/);
    return this.all
      .filter((team) => isWanted(team) && (!type || getType(team) === type))
      .map((team) => ({
        team,
        text: simplifyText([getTitle(team), team.name, getDescription(team)].join('\n')),
      }))
      .filter(({ text }) => words.every((word) => text.includes(word)))
      .sort((a, b) => (a.text < b.text ? -1 : 1))
      .map(({ team }) => team);
  }

  present(team: MergedTeam): TeamSummary {
    const { namespace, name, row, group } = team;
    const spec = row?.entity.spec;
    return {
      id: row?.entity.id ?? null,
      ref: toTeamRef(team),
      namespace,
      name,
      title: getTitle(team),
      description: getDescription(team),
      type: getType(team),
      email: findText(spec, 'email') ?? findText(spec?.profile, 'email') ?? null,
      slack_channel: findText(spec, 'slack_channel') ?? null,
      sources: [...(group ? ['directory' as const] : []), ...(row ? ['catalog' as const] : [])],
      member_count: mergeMembers(this, team).length,
      owned_count: this.countOwned(team),
    };
  }

  private countOwned(team: MergedTeam): number {
    return this.catalog.terms.owner.find(toTeamKey(team))?.uses ?? 0;
  }
}

/** The key by which entities name the team as their owner. */
export const toTeamKey = ({ namespace, name }: MergedTeam): string =>
  toEntityKey({ kind: 'group', namespace, name });

export async function loadTeams(ctx: Context): Promise<TeamIndex> {
  const [catalog, roster] = await Promise.all([loadCatalog(ctx), loadRoster(ctx)]);
  return new TeamIndex(ctx, catalog, roster);
}
