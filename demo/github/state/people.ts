import type { Member, Permission } from '../types.ts';
import type { Hub } from './hub.ts';
import { PERMISSIONS, sameName, TOKEN_OWNER, type Organization, type Repository } from './model.ts';

export function setMembers(org: Organization, members: Member[]): void {
  org.members = members;
  const identities = members.flatMap(({ login, samlNameId }) =>
    samlNameId ? [{ login, nameId: samlNameId }] : [],
  );
  if (identities.length) org.identities = identities;
}

export const memberOf = (org: Organization | undefined, login: string): Member | undefined =>
  org?.members.find((member) => sameName(member.login, login));

/** Anybody whom an organization or a repository knows. */
export function findUser(hub: Hub, login: string): Member | undefined {
  const organizations = [...hub.organizations.values()];
  const member = organizations.map((org) => memberOf(org, login)).find(Boolean);
  if (member) return member;
  const known = [
    TOKEN_OWNER,
    ...organizations.flatMap((org) => org.teams.flatMap((team) => team.members ?? [])),
    ...organizations.flatMap((org) => org.identities?.flatMap((identity) => identity.login ?? []) ?? []),
    ...[...hub.byId.values()].flatMap((repo) => Object.keys(repo.collaborators)),
  ].find((candidate) => sameName(candidate, login));
  return known === undefined ? undefined : { login: known };
}

/** The highest of what a person has directly, through teams and through the organization. */
export function permissionOf(hub: Hub, repo: Repository, login: string): Permission | undefined {
  const org = hub.organization(repo.owner);
  const member = memberOf(org, login);
  if (login === TOKEN_OWNER || member?.role === 'admin') return 'admin';
  const granted = [
    member || repo.visibility === 'public' ? 'pull' : undefined,
    repo.collaborators[login.toLowerCase()],
    ...(org?.teams ?? [])
      .filter((team) => team.members?.some((other) => sameName(other, login)))
      .map((team) => repo.teams[team.slug]),
  ];
  return PERMISSIONS.findLast((permission) => granted.includes(permission));
}
