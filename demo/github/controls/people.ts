import type { Hub } from '../state/hub.ts';
import { setMembers } from '../state/people.ts';
import type { HubPermission, PeopleControls } from '../types.ts';
import { requireRepository } from './repositories.ts';

export function createPeopleControls(hub: Hub): PeopleControls {
  const createGrant =
    (holders: 'teams' | 'collaborators') =>
    (name: string, holder: string, permission: HubPermission | null) => {
      const repo = requireRepository(hub, name);
      if (permission) repo[holders][holder.toLowerCase()] = permission;
      else delete repo[holders][holder.toLowerCase()];
      hub.markChanged(repo);
    };
  return {
    createOrganization: (org) => void hub.ensureOrganization(org),
    setMembers: (org, members) => setMembers(hub.ensureOrganization(org), [...members]),
    setSamlIdentities(org, identities) {
      hub.ensureOrganization(org).identities = identities;
    },
    setEnterpriseIdentities: (enterprise, identities, protocol = 'saml') =>
      void hub.enterprises.set(enterprise, { identities, protocol }),
    defineProperties(org, properties) {
      hub.ensureOrganization(org).properties = properties ?? undefined;
    },
    setTeams(org, teams) {
      hub.ensureOrganization(org).teams = teams;
    },
    setCollaborator: createGrant('collaborators'),
    setTeamAccess: createGrant('teams'),
  };
}
