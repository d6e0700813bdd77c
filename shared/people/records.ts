// Each source of facts about people has records of its own, and no sync touches another's. They share
// one replica, from which the roster joins them in memory.

import type { DirectorySyncStatus, LinkSource } from '../../schemas/people.ts';
import type { GroupMemberships } from '../access/records.ts';
import { toBatches } from '../core/batches.ts';
import type { Context } from '../platform/context.ts';
import { peopleLimits } from '../platform/limits/people.ts';
import type { OktaGroup, OktaGroupSource, OktaUser } from '../platform/okta/client.ts';
import { defineReplica } from '../platform/replica/log.ts';
import { loadMirror, type MirrorView } from '../platform/replica/mirror.ts';
import { publishEntry } from '../platform/replica/publish.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { StoreReader } from '../platform/store/reader.ts';
import type { Transaction } from '../platform/store/transaction.ts';

/** Someone in the directory, by its id for them. Addresses are in lower case, here and below. */
export interface DirectoryAccount extends Omit<OktaUser, 'id'>, GroupMemberships {
  type: 'account';
  key: string;
  /** What was imported or linked under an earlier address stays theirs. */
  former_emails: string[];
  updated_at: number;
}

/** All the trusted groups of one name. By folded name, since names are what roles and owners refer to. */
export interface TrustedGroup extends Omit<OktaGroup, 'id' | 'source'> {
  type: 'group';
  key: string;
  /** The id of Okta's own group of this name, if there is one. */
  own_id?: string;
}

/** By id, whether its source is trusted or not. */
export interface ImportedGroup extends Omit<OktaGroup, 'id'> {
  type: 'imported_group';
  key: string;
  source: OktaGroupSource;
}

/** A GitHub account as one listing shows it, by listing and login. */
export interface GitHubIdentity {
  type: 'identity';
  key: string;
  /** The key of the listing's sync. */
  listing: string;
  login: string;
  name: string | null;
  /** Email addresses, and any other name that the identity provider gave. */
  handles: string[];
}

/** A username that an admin gave, by email address. */
export interface GitHubLink {
  type: 'link';
  key: string;
  login: string;
  source: Extract<LinkSource, 'manual' | 'import'>;
  linked_at: string;
}

/** By folded list name and address. */
export interface ListOwner {
  type: 'list_owner';
  key: string;
  list: string;
  email: string;
}

export interface SyncRecord extends Omit<DirectorySyncStatus, 'source' | 'target'> {
  type: 'sync';
  key: string;
  /** How many deactivations an admin has agreed to. */
  confirmed_deactivations?: number;
}

export type PeopleEntry =
  DirectoryAccount | TrustedGroup | ImportedGroup | GitHubIdentity | GitHubLink | ListOwner | SyncRecord;
export type EntryByType<Type extends PeopleEntry['type']> = Extract<PeopleEntry, { type: Type }>;

const COLLECTIONS = {
  account: defineCollection<PeopleEntry>()({ name: 'people' }),
  group: defineCollection<PeopleEntry>()({ name: 'directory_groups' }),
  imported_group: defineCollection<PeopleEntry>()({ name: 'imported_groups' }),
  identity: defineCollection<PeopleEntry>()({ name: 'github_identities' }),
  link: defineCollection<PeopleEntry>()({ name: 'github_links' }),
  list_owner: defineCollection<PeopleEntry>()({ name: 'list_owners' }),
  sync: defineCollection<PeopleEntry>()({ name: 'people_syncs' }),
};

export const toEntryId = ({ type, key }: PeopleEntry) => `${type}:${key}`;

export const peopleReplica = defineReplica<PeopleEntry>({
  name: 'people',
  shards: 4,
  async *scanSource({ store }) {
    for (const collection of Object.values(COLLECTIONS)) {
      for await (const entry of store.scan(collection)) yield [toEntryId(entry), entry];
    }
  },
});

/** The replica's entries by type, then by key. */
export class PeopleTables implements MirrorView<PeopleEntry> {
  private readonly tables = new Map<string, Map<string, PeopleEntry>>(
    Object.keys(COLLECTIONS).map((type) => [type, new Map()]),
  );

  apply(_id: string, entry: PeopleEntry | undefined, previous: PeopleEntry | undefined): void {
    if (entry) this.tables.get(entry.type)?.set(entry.key, entry);
    else if (previous) this.tables.get(previous.type)?.delete(previous.key);
  }

  byKey<Type extends PeopleEntry['type']>(type: Type): ReadonlyMap<string, EntryByType<Type>> {
    return this.tables.get(type) as Map<string, EntryByType<Type>>;
  }

  all<Type extends PeopleEntry['type']>(type: Type): EntryByType<Type>[] {
    return [...this.byKey(type).values()];
  }
}

export const loadPeopleTables = async (ctx: Context): Promise<PeopleTables> =>
  (await loadMirror(ctx, peopleReplica)).view(PeopleTables);

export const loadEntry = <Type extends PeopleEntry['type']>(reader: StoreReader, type: Type, key: string) =>
  reader.get(COLLECTIONS[type], key) as Promise<EntryByType<Type> | undefined>;

export function saveEntry(ctx: Context, tx: Transaction, entry: PeopleEntry): void {
  tx.put(COLLECTIONS[entry.type], entry.key, entry);
  publishEntry(ctx, tx, peopleReplica, toEntryId(entry), entry);
}

export function deleteEntry(ctx: Context, tx: Transaction, entry: PeopleEntry): void {
  tx.delete(COLLECTIONS[entry.type], entry.key);
  publishEntry(ctx, tx, peopleReplica, toEntryId(entry), null);
}

/** Writes any number of changes, a transaction's worth at a time. */
export async function writeEntries(
  ctx: Context,
  saved: PeopleEntry[],
  removed: PeopleEntry[],
): Promise<void> {
  const limits = { count: peopleLimits.writesPerTransaction };
  for (const [entries, write] of [
    [saved, saveEntry],
    [removed, deleteEntry],
  ] as const) {
    for (const batch of toBatches(entries, limits)) {
      await ctx.store.transaction((tx) => batch.forEach((entry) => write(ctx, tx, entry)));
    }
  }
}

export const isDirectoryGroup = async (store: StoreReader, key: string): Promise<boolean> =>
  (await loadEntry(store, 'group', key)) !== undefined;
