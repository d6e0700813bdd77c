import type { ImportKind } from '../../../schemas/people.ts';
import { fold } from '../../core/reference.ts';
import { isoNow } from '../../platform/clock.ts';
import type { Context } from '../../platform/context.ts';
import type { Transaction } from '../../platform/store/transaction.ts';
import { foldAddress, isAddress, parseUsername } from '../addresses.pure.ts';
import { devices, type DeviceRecord } from '../devices.ts';
import { removeEntry, saveEntry, tablesOf, type Link, type ListOwner } from '../records.ts';
import type { Column } from './sheet.ts';

/** That a person has a device, owns a list or goes by a username. */
export interface Fact {
  key: string;
  email: string;
  value: string;
  /** Undefined when the file has no such column, which leaves the stored one as it is. */
  detail?: string | null;
}

/** What is wrong with one row. */
export class BadRow extends Error {}
/** A row that says nothing, as exports have for a spare laptop or a person with no account. */
export class BlankRow extends BadRow {}

type Cells = Partial<Record<'email' | 'value' | 'detail', string>>;

export interface Importer {
  columns: { email: Column; value: Column; detail: Column };
  /** No two people may have the same value. */
  isExclusive?: boolean;
  read(cells: Cells): Fact[];
  /** At least those with these keys, or all of them. */
  stored(ctx: Context, keys: string[] | undefined): Promise<Fact[]>;
  write(ctx: Context, tx: Transaction, fact: Fact, action: 'save' | 'remove'): void;
}

const LONGEST_CELL = 255;
const EMAIL = ['email', 'email address', 'work email', 'user email', 'mail'];
const NO_DETAIL = { headers: [], optional: true };
const PLACEHOLDER = /^(-+|—|–|#?n\/a|none|null|unknown|unassigned)?$/i;

function required(cell: string | undefined, what: string, Problem = BadRow): string {
  if (!cell || PLACEHOLDER.test(cell))
    throw new Problem(`The ${what} is missing${cell ? ` ("${cell}")` : ''}`);
  if (cell.length > LONGEST_CELL) throw new BadRow(`The ${what} is longer than ${LONGEST_CELL} characters`);
  return cell;
}

function addressIn(cell: string): string {
  const address = foldAddress(/<([^<>]*)>$/.exec(cell)?.[1] ?? cell).replace(/^mailto:/, '');
  if (!isAddress(address)) throw new BadRow(`"${cell.slice(0, LONGEST_CELL)}" is not an email address`);
  return address;
}

function refuseRounded(value: string, what: string): string {
  if (!/^\d([.,]\d+)?E\+\d+$/i.test(value)) return value;
  throw new BadRow(
    `The spreadsheet rounded this ${what} to ${value}. Format the column as text and enter it again.`,
  );
}

const deviceFact = ({ serial, email, model }: DeviceRecord): Fact => ({
  key: fold(serial),
  email,
  value: serial,
  detail: model,
});

const deviceImporter: Importer = {
  columns: {
    email: { headers: [...EMAIL, 'primary user email address', 'assigned to', 'holder', 'owner', 'user'] },
    value: { headers: ['serial', 'serial number', 'serial no', 'laptop serial', 'device serial', 'sn'] },
    detail: { headers: ['model', 'model name', 'device model'], optional: true },
  },
  read({ email, value, detail }) {
    const serial = refuseRounded(required(value, 'serial'), 'serial');
    const holder = addressIn(required(email, `holder of ${serial}`, BlankRow));
    const model = detail === undefined ? undefined : detail.slice(0, LONGEST_CELL) || null;
    return [{ key: fold(serial), email: holder, value: serial, detail: model }];
  },
  async stored({ store }, keys) {
    const found = keys ? await store.getMany(devices, keys) : [];
    if (!keys) for await (const device of store.scan(devices)) found.push(device);
    return found.flatMap((device) => (device ? deviceFact(device) : []));
  },
  write(_ctx, tx, { key, email, value, detail }, action) {
    if (action === 'save') tx.put(devices, key, { serial: value, email, model: detail ?? null });
    else tx.delete(devices, key);
  },
};

const WRITES = { save: saveEntry, remove: removeEntry };

const listOwnerImporter: Importer = {
  columns: {
    email: { headers: ['owner', 'owners', 'owner email', 'managed by', ...EMAIL] },
    value: { headers: ['list', 'list name', 'distribution list', 'group', 'group name', 'name'] },
    detail: NO_DETAIL,
  },
  read({ email: cell = '', value }) {
    const list = required(value, 'list');
    const owners = cell.match(/[^\s,;<>]+@[^\s,;<>]+/g) ?? [required(cell, `owner of ${list}`, BlankRow)];
    return owners.map(addressIn).map((email) => ({ key: `${fold(list)} ${email}`, email, value: list }));
  },
  stored: async (ctx) =>
    (await tablesOf(ctx)).all('list_owner').map(({ key, email, list }) => ({ key, email, value: list })),
  write(ctx, tx, { key, email, value }, action) {
    const owner: ListOwner = { type: 'list_owner', key, email, list: value };
    WRITES[action](ctx, tx, owner);
  },
};

const linkImporter: Importer = {
  columns: {
    email: { headers: EMAIL },
    value: {
      headers: [
        'github_username',
        'github',
        'gh username',
        'github login',
        'github handle',
        'username',
        'login',
      ],
    },
    detail: NO_DETAIL,
  },
  isExclusive: true,
  read(cells) {
    const email = addressIn(required(cells.email, 'email address'));
    const typed = refuseRounded(required(cells.value, `username of ${email}`, BlankRow), 'username');
    const value = parseUsername(typed);
    if (!value) throw new BadRow(`"${typed}" is not a GitHub username`);
    return [{ key: email, email, value }];
  },
  stored: async (ctx) =>
    (await tablesOf(ctx)).all('link').map(({ key, login }) => ({ key, email: key, value: login })),
  write(ctx, tx, { key, value }, action) {
    const link: Link = { type: 'link', key, login: value, source: 'import', linked_at: isoNow(ctx.clock) };
    WRITES[action](ctx, tx, link);
  },
};

export const IMPORTERS: Record<ImportKind, Importer> = {
  devices: deviceImporter,
  'list-owners': listOwnerImporter,
  links: linkImporter,
};
