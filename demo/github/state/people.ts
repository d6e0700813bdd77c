import type { HubMember, HubPermission } from '../types.ts';
import type { Hub } from './hub.ts';
import { isSameName, PERMISSIONS, TOKEN_OWNER, type HubOrg, type HubRepo } from './model.ts';

export function setMembers(org: HubOrg, members: HubMember[]): void {
  org.members = members;
  const identities = members.flatMap(({ login, samlNameId }) =>
    samlNameId ? [{ login, nameId: samlNameId }] : [],
  );
  if (identities.length) org.identities = identities;
}

export const findMember = (org: HubOrg | undefined, login: string): HubMember | undefined =>
  org?.members.find((member) => isSameName(member.login, login));

/** Anybody whom an organization or a repository knows. */
export function findUser(hub: Hub, login: string): HubMember | undefined {
  const organizations = [...hub.organizations.values()];
  const member = organizations.map((org) => findMember(org, login)).find(Boolean);
  if (member) return member;
  const known = [
    TOKEN_OWNER,
    ...organizations.flatMap((org) => org.teams.flatMap((team) => team.members ?? [])),
    ...organizations.flatMap((org) => org.identities?.flatMap((identity) => identity.login ?? []) ?? []),
    ...[...hub.byId.values()].flatMap((repo) => Object.keys(repo.collaborators)),
  ].find((candidate) => isSameName(candidate, login));
  return known === undefined ? undefined : { login: known };
}

/** The highest of what a person has directly, through teams and through the organization. */
export function findPermission(hub: Hub, repo: HubRepo, login: string): HubPermission | undefined {
  const org = hub.organization(repo.owner);
  const member = findMember(org, login);
  if (login === TOKEN_OWNER || member?.role === 'admin') return 'admin';
  const granted = [
    member || repo.visibility === 'public' ? 'pull' : undefined,
    repo.collaborators[login.toLowerCase()],
    ...(org?.teams ?? [])
      .filter((team) => team.members?.some((other) => isSameName(other, login)))
      .map((team) => repo.teams[team.slug]),
  ];
  return PERMISSIONS.findLast((permission) => granted.includes(permission));
}
