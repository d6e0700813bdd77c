// An imported group is named and filled in the app that it comes from, so by default its name gives nothing.

import type { DirectorySettings } from '../../schemas/config/directory.ts';
import type { Memberships } from '../access/records.ts';
import { fold } from '../core/reference.ts';
import type { GroupSource, OktaGroup } from '../platform/okta/client.ts';
import type { Group, ImportedGroup } from './records.ts';

type Settings = DirectorySettings | undefined;

/** Mappings take ids too, so a group must not pass for another by taking its id as a name. */
const GROUP_ID = /^00g[a-z\d]{17}$/i;

export function isTrustedSource(settings: Settings, { id, active_directory }: GroupSource): boolean {
  const trusted = settings?.trusted_group_sources ?? [];
  return trusted.includes(id) || (active_directory && trusted.includes('active_directory'));
}

const countsByName = (settings: Settings, { name, source }: OktaGroup): boolean =>
  !GROUP_ID.test(name) && (!source || isTrustedSource(settings, source));

export const NO_MEMBERSHIPS: Memberships = { groups: [], group_ids: [] };

/** What being in these groups gives a person. */
export const toMemberships = (settings: Settings, groups: readonly OktaGroup[]): Memberships => ({
  groups: [...new Set(groups.flatMap((group) => (countsByName(settings, group) ? group.name : [])))].sort(),
  group_ids: [...new Set(groups.map(({ id }) => id))].sort(),
});

/** A record for each name that counts, and one for each imported group. */
export function toGroupEntries(settings: Settings, groups: readonly OktaGroup[]): (Group | ImportedGroup)[] {
  const named = new Map<string, Group>();
  const imported: ImportedGroup[] = [];
  for (const group of groups) {
    const { id, source, ...profile } = group;
    const key = fold(group.name);
    if (source) imported.push({ type: 'imported_group', key: id, source, ...profile });
    if (countsByName(settings, group) && !(source && named.has(key)))
      named.set(key, { type: 'group', key, ...profile, ...(!source && { own_id: id }) });
  }
  return [...named.values(), ...imported];
}
