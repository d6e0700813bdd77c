// Each source of facts about people has records of its own, and no sync touches another's. They share
// one replica, from which the roster joins them in memory.

import type { LinkSource, SyncStatus } from '../../schemas/people.ts';
import type { Memberships } from '../access/records.ts';
import { batches } from '../core/batches.ts';
import type { Context } from '../platform/context.ts';
import { peopleLimits } from '../platform/limits/people.ts';
import type { GroupSource, OktaGroup, OktaUser } from '../platform/okta/client.ts';
import { defineReplica } from '../platform/replica/log.ts';
import { mirrorOf, type View } from '../platform/replica/mirror.ts';
import { publish } from '../platform/replica/publish.ts';
import { collectionOf } from '../platform/store/collection.ts';
import type { Reader } from '../platform/store/reader.ts';
import type { Transaction } from '../platform/store/transaction.ts';

/** Someone in the directory, by its id for them. Addresses are in lower case, here and below. */
export interface Account extends Omit<OktaUser, 'id'>, Memberships {
  type: 'account';
  key: string;
  /** What was imported or linked under an earlier address stays theirs. */
  former_emails: string[];
  updated_at: number;
}

/** All the trusted groups of one name. By folded name, since names are what roles and owners refer to. */
export interface Group extends Omit<OktaGroup, 'id' | 'source'> {
  type: 'group';
  key: string;
  /** The id of Okta's own group of this name, if there is one. */
  own_id?: string;
}

/** By id, whether its source is trusted or not. */
export interface ImportedGroup extends Omit<OktaGroup, 'id'> {
  type: 'imported_group';
  key: string;
  source: GroupSource;
}

/** A GitHub account as one listing shows it, by listing and login. */
export interface Identity {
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
export interface Link {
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

export interface Sync extends Omit<SyncStatus, 'source' | 'target'> {
  type: 'sync';
  key: string;
  /** How many deactivations an admin has agreed to. */
  confirmed_deactivations?: number;
}

export type Entry = Account | Group | ImportedGroup | Identity | Link | ListOwner | Sync;
export type EntryOf<Type extends Entry['type']> = Extract<Entry, { type: Type }>;

const COLLECTIONS = {
  account: collectionOf<Entry>()({ name: 'people' }),
  group: collectionOf<Entry>()({ name: 'directory_groups' }),
  imported_group: collectionOf<Entry>()({ name: 'imported_groups' }),
  identity: collectionOf<Entry>()({ name: 'github_identities' }),
  link: collectionOf<Entry>()({ name: 'github_links' }),
  list_owner: collectionOf<Entry>()({ name: 'list_owners' }),
  sync: collectionOf<Entry>()({ name: 'people_syncs' }),
};

export const idOf = ({ type, key }: Entry) => `${type}:${key}`;

export const peopleReplica = defineReplica<Entry>({
  name: 'people',
  lanes: 4,
  async *source({ store }) {
    for (const collection of Object.values(COLLECTIONS)) {
      for await (const entry of store.scan(collection)) yield [idOf(entry), entry];
    }
  },
});

/** The replica's entries by type, then by key. */
export class Tables implements View<Entry> {
  private readonly tables = new Map<string, Map<string, Entry>>(
    Object.keys(COLLECTIONS).map((type) => [type, new Map()]),
  );

  apply(_id: string, entry: Entry | undefined, previous: Entry | undefined): void {
    if (entry) this.tables.get(entry.type)?.set(entry.key, entry);
    else if (previous) this.tables.get(previous.type)?.delete(previous.key);
  }

  of<Type extends Entry['type']>(type: Type): ReadonlyMap<string, EntryOf<Type>> {
    return this.tables.get(type) as Map<string, EntryOf<Type>>;
  }

  all<Type extends Entry['type']>(type: Type): EntryOf<Type>[] {
    return [...this.of(type).values()];
  }
}

export const tablesOf = async (ctx: Context): Promise<Tables> =>
  (await mirrorOf(ctx, peopleReplica)).view(Tables);

export const readEntry = <Type extends Entry['type']>(reader: Reader, type: Type, key: string) =>
  reader.get(COLLECTIONS[type], key) as Promise<EntryOf<Type> | undefined>;

export function saveEntry(ctx: Context, tx: Transaction, entry: Entry): void {
  tx.put(COLLECTIONS[entry.type], entry.key, entry);
  publish(ctx, tx, peopleReplica, idOf(entry), entry);
}

export function removeEntry(ctx: Context, tx: Transaction, entry: Entry): void {
  tx.delete(COLLECTIONS[entry.type], entry.key);
  publish(ctx, tx, peopleReplica, idOf(entry), null);
}

/** Writes any number of changes, a transaction's worth at a time. */
export async function writeEntries(ctx: Context, saved: Entry[], removed: Entry[]): Promise<void> {
  const limits = { count: peopleLimits.writesPerTransaction };
  for (const [entries, write] of [
    [saved, saveEntry],
    [removed, removeEntry],
  ] as const) {
    for (const batch of batches(entries, limits)) {
      await ctx.store.transaction((tx) => batch.forEach((entry) => write(ctx, tx, entry)));
    }
  }
}

export const isDirectoryGroup = async (store: Reader, key: string): Promise<boolean> =>
  (await readEntry(store, 'group', key)) !== undefined;
