// Anyone can list themselves in a team, so an address gives access only once a platform engineer has confirmed it.

import type { EntityDraft } from '../../schemas/entity.ts';
import { foldCase } from '../core/reference.ts';
import { getOwnField } from '../core/values.ts';
import { API_SCOPE } from './claim.ts';
import type { EntityRecord } from './record.ts';

type Team = Pick<EntityDraft, 'kind' | 'spec'>;

/** The addresses in a team's `spec.members`, folded and in order. */
export function listAddresses(team: Team | undefined): string[] {
  const members = team?.kind === 'group' ? team.spec?.members : undefined;
  if (!Array.isArray(members)) return [];
  const addresses = members.flatMap((member: unknown) => {
    const text = typeof member === 'string' ? member : getOwnField(member, 'email');
    return typeof text === 'string' && text.includes('@') ? foldCase(text.trim()) : [];
  });
  return [...new Set(addresses)].sort();
}

function keepListed(addresses: readonly string[], ...teams: (Team | undefined)[]): string[] | undefined {
  if (addresses.length === 0) return undefined;
  const listed = new Set(teams.flatMap(listAddresses));
  const kept = [...new Set(addresses)].filter((address) => listed.has(address)).sort();
  return kept.length > 0 ? kept : undefined;
}

/** A confirmation ends when its address leaves the list, but not when a file only overrides the portal's list. */
export const keepConfirmations = ({ claims }: EntityRecord, shown: Team, confirmed: readonly string[]) =>
  keepListed(confirmed, shown, claims.find(({ scope }) => scope === API_SCOPE)?.draft);

export const listConfirmed = ({ confirmed_members = [] }: EntityRecord, shown: Team) =>
  keepListed(confirmed_members, shown);
