// Another app controls an imported group's name and members, so by default its name grants no rights.

import type { DirectorySettings } from '../../../schemas/config/directory.ts';
import type { GroupMemberships } from '../../access/records.ts';
import { foldCase } from '../../core/reference.ts';
import type { OktaGroup, OktaGroupSource } from '../../platform/okta/client.ts';
import type { ImportedGroup, TrustedGroup } from '../records.ts';

type Settings = DirectorySettings | undefined;

/** Mappings take ids too, so a group must not pass for another by taking its id as a name. */
const GROUP_ID = /^00g[a-z\d]{17}$/i;

export function isTrustedSource(settings: Settings, { id, active_directory }: OktaGroupSource): boolean {
  const trusted = settings?.trusted_group_sources ?? [];
  return trusted.includes(id) || (active_directory && trusted.includes('active_directory'));
}

const countsByName = (settings: Settings, { name, source }: OktaGroup): boolean =>
  !GROUP_ID.test(name) && (!source || isTrustedSource(settings, source));

export const NO_MEMBERSHIPS: GroupMemberships = { groups: [], group_ids: [] };

/** What being in these groups gives a person. */
export const toMemberships = (settings: Settings, groups: readonly OktaGroup[]): GroupMemberships => ({
  groups: [...new Set(groups.flatMap((group) => (countsByName(settings, group) ? group.name : [])))].sort(),
  group_ids: [...new Set(groups.map(({ id }) => id))].sort(),
});

/** A record for each name that counts, and one for each imported group. */
export function toGroupEntries(
  settings: Settings,
  groups: readonly OktaGroup[],
): (TrustedGroup | ImportedGroup)[] {
  const named = new Map<string, TrustedGroup>();
  const imported: ImportedGroup[] = [];
  for (const group of groups) {
    const { id, source, ...profile } = group;
    const key = foldCase(group.name);
    if (source) imported.push({ type: 'imported_group', key: id, source, ...profile });
    if (countsByName(settings, group) && !(source && named.has(key)))
      named.set(key, { type: 'group', key, ...profile, ...(!source && { own_id: id }) });
  }
  return [...named.values(), ...imported];
}
