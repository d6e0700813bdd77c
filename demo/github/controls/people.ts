import type { Hub } from '../state/hub.ts';
import { setMembers } from '../state/people.ts';
import type { PeopleControls, Permission } from '../types.ts';
import { existingRepository } from './repositories.ts';

export function peopleControls(hub: Hub): PeopleControls {
  const granting =
    (holders: 'teams' | 'collaborators') => (name: string, holder: string, permission: Permission | null) => {
      const repo = existingRepository(hub, name);
      if (permission) repo[holders][holder.toLowerCase()] = permission;
      else delete repo[holders][holder.toLowerCase()];
      hub.changed(repo);
    };
  return {
    createOrganization: (org) => void hub.ensureOrganization(org),
    setMembers: (org, members) => setMembers(hub.ensureOrganization(org), [...members]),
    setSamlIdentities(org, identities) {
      hub.ensureOrganization(org).identities = identities;
    },
    setEnterpriseIdentities: (enterprise, identities) => void hub.enterprises.set(enterprise, identities),
    setTeams(org, teams) {
      hub.ensureOrganization(org).teams = teams;
    },
    setCollaborator: granting('collaborators'),
    setTeamAccess: granting('teams'),
  };
}
