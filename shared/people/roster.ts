import type { Config } from '../../schemas/config/index.ts';
import type { LinkSource } from '../../schemas/people.ts';
import { foldCase } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import { foldAddress, isAddress } from './addresses.pure.ts';
import { getListings, toListingKey } from './internal/listings.ts';
import {
  peopleReplica,
  PeopleTables,
  type DirectoryAccount,
  type GitHubIdentity,
  type GitHubLink,
  type ImportedGroup,
} from './records.ts';

export interface GitHubAccount {
  login: string;
  source: LinkSource;
  pulledAt: string | null;
}

/** One person, joined from the directory, GitHub and manual links. */
export interface Colleague {
  email: string;
  name: string;
  /** Every address that leads to them, `email` included. */
  addresses: string[];
  account?: DirectoryAccount;
  github?: GitHubAccount;
  /** Further GitHub accounts that the syncs found. */
  otherLogins: string[];
}

export const isActive = ({ account }: Colleague): boolean => account?.active ?? true;

const isManual = ({ github }: Colleague) => github?.source === 'manual' || github?.source === 'import';

/** Decides who gets a shared address: an active account first, then the one that signs in with it. */
const rankAccount = ({ active, login, email }: DirectoryAccount) =>
  2 * Number(active) + Number(login === email);

const compareKeys = (a: { key: string }, b: { key: string }) => (a.key < b.key ? -1 : 1);

/** The company's people, joined by email address. It is never changed once built. */
export class Roster {
  /** Without those who have left. */
  readonly colleagues: Colleague[];
  /** GitHub accounts that nothing ties to an address. */
  readonly unmatched: GitHubIdentity[];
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
    readonly tables: PeopleTables,
    config: Config,
  ) {
    if (config.directory) this.addAccounts(tables.all('account').sort(compareKeys));
    if (config.directory) this.addUntrustedGroups();
    const identities = tables.all('identity').sort(compareKeys);
    const names = new Map(identities.flatMap(({ login, name }) => (name ? [[foldCase(login), name]] : [])));
    for (const link of tables.all('link').sort(compareKeys))
      this.addLink(link, names.get(foldCase(link.login)));

    const seen = new Map<string, GitHubIdentity>();
    for (const listing of getListings(config)) {
      const key = toListingKey(listing);
      const pulledAt = tables.byKey('sync').get(key)?.succeeded_at ?? null;
      for (const identity of identities.filter((each) => each.listing === key)) {
        const { login } = identity;
        this.addIdentity(identity, { login, source: listing.source, pulledAt }, names.get(foldCase(login)));
        seen.set(foldCase(login), identity);
      }
    }
    this.colleagues = this.everyone.filter(isActive);
    this.unmatched = [...seen].flatMap(([login, identity]) => (this.logins.has(login) ? [] : [identity]));
  }

  findByAccountId(id: string): Colleague | undefined {
    return this.accounts.get(id);
  }

  findByAddress(address: string): Colleague | undefined {
    return this.handles.get(foldAddress(address));
  }

  findByLogin(login: string): Colleague | undefined {
    return this.logins.get(foldCase(login));
  }

  listMembers(group: string): readonly Colleague[] {
    return this.members.get(foldCase(group)) ?? [];
  }

  /** Also finds untrusted groups, so never grant a right from the result. */
  findGroup(name: string) {
    const group = this.tables.byKey('group').get(foldCase(name));
    return group ? { group, size: this.listMembers(name).length } : this.untrusted.get(foldCase(name));
  }

  listUntrustedGroups(account: DirectoryAccount | undefined): string[] {
    const names = account?.group_ids?.flatMap(
      (id) => this.tables.byKey('imported_group').get(id)?.name ?? [],
    );
    return names?.filter((name) => this.untrusted.has(foldCase(name))) ?? [];
  }

  private addUntrustedGroups(): void {
    for (const group of this.tables.all('imported_group').sort(compareKeys)) {
      if (!this.findGroup(group.name)) this.untrusted.set(foldCase(group.name), { group, size: 0 });
    }
    if (this.untrusted.size === 0) return;
    for (const account of this.tables.all('account')) {
      for (const key of new Set(this.listUntrustedGroups(account).map(foldCase))) {
        const found = this.untrusted.get(key);
        if (found) found.size++;
      }
    }
  }

  private add(email: string, name: string, account?: DirectoryAccount): Colleague {
    const colleague = { email, name, account, addresses: [], otherLogins: [] };
    this.everyone.push(colleague);
    this.addAliases(colleague, [email]);
    return colleague;
  }

  /** An address stays with the first who has it. */
  private addAliases(colleague: Colleague, handles: readonly string[]): void {
    for (const handle of handles) {
      if (this.handles.has(handle)) continue;
      this.handles.set(handle, colleague);
      if (isAddress(handle)) colleague.addresses.push(handle);
    }
  }

  private addAccounts(accounts: DirectoryAccount[]): void {
    const added = accounts
      .sort((a, b) => rankAccount(b) - rankAccount(a))
      .map((account) => {
        const isSecond = account.active && this.handles.has(account.email) && isAddress(account.login);
        return [account, this.add(isSecond ? account.login : account.email, account.name, account)] as const;
      });
    for (const [account, colleague] of added) {
      this.accounts.set(account.key, colleague);
      this.addAliases(colleague, [account.login, ...account.former_emails]);
      if (!account.active) this.departures.set(account.email, account.updated_at);
      for (const group of account.groups.map(foldCase)) {
        const members = this.members.get(group) ?? [];
        members.push(colleague);
        this.members.set(group, members);
      }
    }
  }

  private addLink({ key: email, login, source, linked_at }: GitHubLink, name: string | undefined): void {
    const holder = this.handles.get(email);
    // Whoever is given the address of someone who left does not get their GitHub account with it.
    if (holder && isActive(holder) && Date.parse(linked_at) < (this.departures.get(email) ?? 0)) return;
    const colleague = holder ?? this.add(email, name ?? email);
    colleague.github = { login, source, pulledAt: linked_at };
    this.logins.set(foldCase(login), colleague);
  }

  private addIdentity({ handles }: GitHubIdentity, github: GitHubAccount, name: string | undefined): void {
    const addresses = handles.filter(isAddress);
    const known = this.findByLogin(github.login);
    const holder = handles.map((handle) => this.handles.get(handle)).find(Boolean);
    const colleague = known ?? holder ?? (addresses[0] && this.add(addresses[0], name ?? addresses[0]));
    if (!colleague || isManual(colleague)) return;
    this.addAliases(colleague, addresses);
    if (known) return;
    this.logins.set(foldCase(github.login), colleague);
    if (colleague.github) colleague.otherLogins.push(github.login);
    else colleague.github = github;
  }
}

/** Joined anew only when a record has changed. */
export async function loadRoster(ctx: Context): Promise<Roster> {
  const mirror = await loadMirror(ctx, peopleReplica);
  const kept = ctx.memoize<{ revision?: number; roster?: Roster }>(Roster, () => ({}));
  if (!kept.roster || kept.revision !== mirror.revision) {
    kept.roster = new Roster(mirror.view(PeopleTables), ctx.config);
    kept.revision = mirror.revision;
  }
  return kept.roster;
}
