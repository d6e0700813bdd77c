import type { Page, Paging } from '../../schemas/common.ts';
import type { ManualLink } from '../../schemas/people.ts';
import { fold } from '../core/reference.ts';
import { audit } from '../platform/audit.ts';
import { isoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { conflict, invalidField, notFound } from '../platform/errors.ts';
import { mapPage, pageOf } from '../platform/paging.ts';
import { foldAddress, isAddress, parseUsername } from './addresses.pure.ts';
import { readEntry, removeEntry, saveEntry, tablesOf, type Link } from './records.ts';
import { rosterOf } from './roster.ts';

const present = ({ key, login, source, linked_at }: Link): ManualLink => ({
  email: key,
  github_username: login,
  link_source: source,
  linked_at,
});

export async function listLinks(ctx: Context, paging: Paging): Promise<Page<ManualLink>> {
  const links = (await tablesOf(ctx)).all('link').sort((a, b) => (a.key < b.key ? -1 : 1));
  return mapPage(pageOf(links, paging), present);
}

/** It outranks what any sync finds, for this person and for this username. */
export async function setLink(ctx: Context, address: string, username: string): Promise<ManualLink> {
  const [email, login] = [foldAddress(address), parseUsername(username)];
  if (!isAddress(email)) throw invalidField('email', 'must be an email address');
  if (!login) throw invalidField('github_username', 'must be a GitHub username: letters, digits and hyphens');
  const roster = await rosterOf(ctx);
  const addresses = [email, ...(roster.withAddress(email)?.addresses ?? [])];
  const links = roster.tables.all('link');
  const rival = links.find((link) => fold(link.login) === fold(login) && !addresses.includes(link.key));
  if (rival) throw conflict(`${rival.login} is already linked to ${rival.key}. Remove that link first.`);

  const link: Link = { type: 'link', key: email, login, source: 'manual', linked_at: isoNow(ctx.clock) };
  await ctx.store.transaction(async (tx) => {
    const before = await readEntry(tx, 'link', email);
    for (const other of links)
      if (other.key !== email && addresses.includes(other.key)) removeEntry(ctx, tx, other);
    saveEntry(ctx, tx, link);
    audit(ctx, tx, {
      action: before ? 'github_link.updated' : 'github_link.created',
      id: email,
      name: email,
      before: before && present(before),
      after: present(link),
    });
  });
  return present(link);
}

/** What the syncs have found then shows again. */
export async function removeLink(ctx: Context, address: string): Promise<void> {
  const email = foldAddress(address);
  const addresses = new Set([email, ...((await rosterOf(ctx)).withAddress(email)?.addresses ?? [])]);
  await ctx.store.transaction(async (tx) => {
    const stored = await Promise.all([...addresses].map((each) => readEntry(tx, 'link', each)));
    const links = stored.filter((link) => link !== undefined);
    if (links.length === 0) throw notFound(`A link made by hand for ${email}`);
    for (const link of links) {
      removeEntry(ctx, tx, link);
      audit(ctx, tx, { action: 'github_link.deleted', id: link.key, name: link.key, before: present(link) });
    }
  });
}
