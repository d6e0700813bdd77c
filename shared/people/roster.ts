import type { Config } from '../../schemas/config/index.ts';
import type { LinkSource } from '../../schemas/people.ts';
import { fold } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { mirrorOf } from '../platform/replica/mirror.ts';
import { foldAddress, isAddress } from './addresses.pure.ts';
import { listingKey, listingsOf } from './listings.ts';
import {
  peopleReplica,
  Tables,
  type Account,
  type Identity,
  type ImportedGroup,
  type Link,
} from './records.ts';

export interface GitHubAccount {
  login: string;
  source: LinkSource;
  pulledAt: string | null;
}

/** All that the sources say about one human being. */
export interface Colleague {
  email: string;
  name: string;
  /** Every address that leads to them, `email` included. */
  addresses: string[];
  account?: Account;
  github?: GitHubAccount;
  /** Further GitHub accounts that the syncs found. */
  otherLogins: string[];
}

export const isActive = ({ account }: Colleague): boolean => account?.active ?? true;

const isManual = ({ github }: Colleague) => github?.source === 'manual' || github?.source === 'import';

/** Among accounts that share an address: one in use, then the one that signs in with it. */
const claimOf = ({ active, login, email }: Account) => 2 * Number(active) + Number(login === email);

const byKey = (a: { key: string }, b: { key: string }) => (a.key < b.key ? -1 : 1);

/** The company's people, joined by email address. It is never changed once built. */
export class Roster {
  /** Without those who have left. */
  readonly colleagues: Colleague[];
  /** GitHub accounts that nothing ties to an address. */
  readonly unmatched: Identity[];
  private readonly everyone: Colleague[] = [];
  private readonly accounts = new Map<string, Colleague>();
  private readonly handles = new Map<string, Colleague>();
  private readonly logins = new Map<string, Colleague>();
  private readonly members = new Map<string, Colleague[]>();
  /** Imported groups whose name no trusted group has, by folded name. They are only for showing. */
  private readonly untrusted = new Map<string, { group: ImportedGroup; size: number }>();
  /** When the last holder of each address left. */
  private readonly departures = new Map<string, number>();

  constructor(
    readonly tables: Tables,
    config: Config,
  ) {
    if (config.directory) this.addAccounts(tables.all('account').sort(byKey));
    if (config.directory) this.addUntrustedGroups();
    const identities = tables.all('identity').sort(byKey);
    const names = new Map(identities.flatMap(({ login, name }) => (name ? [[fold(login), name]] : [])));
    for (const link of tables.all('link').sort(byKey)) this.addLink(link, names.get(fold(link.login)));

    const seen = new Map<string, Identity>();
    for (const listing of listingsOf(config)) {
      const key = listingKey(listing);
      const pulledAt = tables.of('sync').get(key)?.succeeded_at ?? null;
      for (const identity of identities.filter((each) => each.listing === key)) {
        const { login } = identity;
        this.addIdentity(identity, { login, source: listing.source, pulledAt }, names.get(fold(login)));
        seen.set(fold(login), identity);
      }
    }
    this.colleagues = this.everyone.filter(isActive);
    this.unmatched = [...seen].flatMap(([login, identity]) => (this.logins.has(login) ? [] : [identity]));
  }

  withAccountId(id: string): Colleague | undefined {
    return this.accounts.get(id);
  }

  withAddress(address: string): Colleague | undefined {
    return this.handles.get(foldAddress(address));
  }

  withLogin(login: string): Colleague | undefined {
    return this.logins.get(fold(login));
  }

  membersOf(group: string): readonly Colleague[] {
    return this.members.get(fold(group)) ?? [];
  }

  /** Trusted or not, so no right may follow from it. */
  findGroup(name: string) {
    const group = this.tables.of('group').get(fold(name));
    return group ? { group, size: this.membersOf(name).length } : this.untrusted.get(fold(name));
  }

  listUntrustedGroups(account: Account | undefined): string[] {
    const names = account?.group_ids?.flatMap((id) => this.tables.of('imported_group').get(id)?.name ?? []);
    return names?.filter((name) => this.untrusted.has(fold(name))) ?? [];
  }

  private addUntrustedGroups(): void {
    for (const group of this.tables.all('imported_group').sort(byKey)) {
      if (!this.findGroup(group.name)) this.untrusted.set(fold(group.name), { group, size: 0 });
    }
    if (this.untrusted.size === 0) return;
    for (const account of this.tables.all('account')) {
      for (const key of new Set(this.listUntrustedGroups(account).map(fold))) {
        const found = this.untrusted.get(key);
        if (found) found.size++;
      }
    }
  }

  private add(email: string, name: string, account?: Account): Colleague {
    const colleague = { email, name, account, addresses: [], otherLogins: [] };
    this.everyone.push(colleague);
    this.alias(colleague, [email]);
    return colleague;
  }

  /** An address stays with the first who has it. */
  private alias(colleague: Colleague, handles: readonly string[]): void {
    for (const handle of handles) {
      if (this.handles.has(handle)) continue;
      this.handles.set(handle, colleague);
      if (isAddress(handle)) colleague.addresses.push(handle);
    }
  }

  private addAccounts(accounts: Account[]): void {
    const added = accounts
      .sort((a, b) => claimOf(b) - claimOf(a))
      .map((account) => {
        const isSecond = account.active && this.handles.has(account.email) && isAddress(account.login);
        return [account, this.add(isSecond ? account.login : account.email, account.name, account)] as const;
      });
    for (const [account, colleague] of added) {
      this.accounts.set(account.key, colleague);
      this.alias(colleague, [account.login, ...account.former_emails]);
      if (!account.active) this.departures.set(account.email, account.updated_at);
      for (const group of account.groups.map(fold)) {
        const members = this.members.get(group) ?? [];
        members.push(colleague);
        this.members.set(group, members);
      }
    }
  }

  private addLink({ key: email, login, source, linked_at }: Link, name: string | undefined): void {
    const holder = this.handles.get(email);
    // Whoever is given the address of someone who left does not get their GitHub account with it.
    if (holder && isActive(holder) && Date.parse(linked_at) < (this.departures.get(email) ?? 0)) return;
    const colleague = holder ?? this.add(email, name ?? email);
    colleague.github = { login, source, pulledAt: linked_at };
    this.logins.set(fold(login), colleague);
  }

  private addIdentity({ handles }: Identity, github: GitHubAccount, name: string | undefined): void {
    const addresses = handles.filter(isAddress);
    const known = this.withLogin(github.login);
    const holder = handles.map((handle) => this.handles.get(handle)).find(Boolean);
    const colleague = known ?? holder ?? (addresses[0] && this.add(addresses[0], name ?? addresses[0]));
    if (!colleague || isManual(colleague)) return;
    this.alias(colleague, addresses);
    if (known) return;
    this.logins.set(fold(github.login), colleague);
    if (colleague.github) colleague.otherLogins.push(github.login);
    else colleague.github = github;
  }
}

/** Joined anew only when a record has changed. */
export async function rosterOf(ctx: Context): Promise<Roster> {
  const mirror = await mirrorOf(ctx, peopleReplica);
  const kept = ctx.remember<{ revision?: number; roster?: Roster }>(Roster, () => ({}));
  if (!kept.roster || kept.revision !== mirror.revision) {
    kept.roster = new Roster(mirror.view(Tables), ctx.config);
    kept.revision = mirror.revision;
  }
  return kept.roster;
}
