import type { Page, Paging } from '../../schemas/common.ts';
import type { ManualLink } from '../../schemas/people.ts';
import { foldCase } from '../core/reference.ts';
import { audit } from '../platform/audit.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { conflict, invalidField, notFound } from '../platform/errors.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import { foldAddress, isAddress, parseUsername } from './addresses.pure.ts';
import { deleteEntry, loadEntry, loadPeopleTables, saveEntry, type GitHubLink } from './records.ts';
import { loadRoster } from './roster.ts';

const toManualLink = ({ key, login, source, linked_at }: GitHubLink): ManualLink => ({
  email: key,
  github_username: login,
  link_source: source,
  linked_at,
});

export async function listLinks(ctx: Context, paging: Paging): Promise<Page<ManualLink>> {
  const links = (await loadPeopleTables(ctx)).all('link').sort((a, b) => (a.key < b.key ? -1 : 1));
  return mapPage(toPage(links, paging), toManualLink);
}

/** It outranks what any sync finds, for this person and for this username. */
export async function setLink(ctx: Context, address: string, username: string): Promise<ManualLink> {
  const [email, login] = [foldAddress(address), parseUsername(username)];
  if (!isAddress(email)) throw invalidField('email', 'must be an email address');
  if (!login) throw invalidField('github_username', 'must be a GitHub username: letters, digits and hyphens');
  const roster = await loadRoster(ctx);
  const addresses = [email, ...(roster.findByAddress(email)?.addresses ?? [])];
  const links = roster.tables.all('link');
  const conflicting = links.find(
    (link) => foldCase(link.login) === foldCase(login) && !addresses.includes(link.key),
  );
  if (conflicting)
    throw conflict(`${conflicting.login} is already linked to ${conflicting.key}. Remove that link first.`);

  const link: GitHubLink = {
    type: 'link',
    key: email,
    login,
    source: 'manual',
    linked_at: getIsoNow(ctx.clock),
  };
  await ctx.store.transaction(async (tx) => {
    const before = await loadEntry(tx, 'link', email);
    for (const other of links)
      if (other.key !== email && addresses.includes(other.key)) deleteEntry(ctx, tx, other);
    saveEntry(ctx, tx, link);
    audit(ctx, tx, {
      action: before ? 'github_link.updated' : 'github_link.created',
      id: email,
      name: email,
      before: before && toManualLink(before),
      after: toManualLink(link),
    });
  });
  return toManualLink(link);
}

/** Afterwards, the username that a sync found applies again. */
export async function removeLink(ctx: Context, address: string): Promise<void> {
  const email = foldAddress(address);
  const addresses = new Set([email, ...((await loadRoster(ctx)).findByAddress(email)?.addresses ?? [])]);
  await ctx.store.transaction(async (tx) => {
    const stored = await Promise.all([...addresses].map((each) => loadEntry(tx, 'link', each)));
    const links = stored.filter((link) => link !== undefined);
    if (links.length === 0) throw notFound(`A link made by hand for ${email}`);
    for (const link of links) {
      deleteEntry(ctx, tx, link);
      audit(ctx, tx, {
        action: 'github_link.deleted',
        id: link.key,
        name: link.key,
        before: toManualLink(link),
      });
    }
  });
}
