import type { ImportKind } from '../../../../schemas/people.ts';
import { foldCase } from '../../../core/reference.ts';
import { getIsoNow } from '../../../platform/clock.ts';
import type { Context } from '../../../platform/context.ts';
import type { Transaction } from '../../../platform/store/transaction.ts';
import { foldAddress, isAddress, parseUsername } from '../../addresses.pure.ts';
import { devices, type DeviceRecord } from '../../devices.ts';
import { deleteEntry, loadPeopleTables, saveEntry, type GitHubLink, type ListOwner } from '../../records.ts';
import type { SheetColumn } from './sheet.ts';

/** That a person has a device, owns a list or goes by a username. */
export interface ImportedFact {
  key: string;
  email: string;
  value: string;
  /** Undefined when the file has no such column, which leaves the stored one as it is. */
  detail?: string | null;
}

/** What is wrong with one row. */
export class BadRowError extends Error {}
/** A row that says nothing, as exports have for a spare laptop or a person with no account. */
export class BlankRowError extends BadRowError {}

type Cells = Partial<Record<'email' | 'value' | 'detail', string>>;

export interface PeopleImporter {
  columns: { email: SheetColumn; value: SheetColumn; detail: SheetColumn };
  /** No two people may have the same value. */
  isExclusive?: boolean;
  read(cells: Cells): ImportedFact[];
  /** The stored facts with these keys, and perhaps more. Without keys, all of them. */
  load(ctx: Context, keys: string[] | undefined): Promise<ImportedFact[]>;
  write(ctx: Context, tx: Transaction, fact: ImportedFact, action: 'save' | 'remove'): void;
}

const LONGEST_CELL = 255;
const EMAIL = ['email', 'email address', 'work email', 'user email', 'mail'];
const NO_DETAIL = { headers: [], optional: true };
const PLACEHOLDER = /^(-+|—|–|#?n\/a|none|null|unknown|unassigned)?$/i;

function requireCell(cell: string | undefined, what: string, Problem = BadRowError): string {
  if (!cell || PLACEHOLDER.test(cell))
    throw new Problem(`The ${what} is missing${cell ? ` ("${cell}")` : ''}`);
  if (cell.length > LONGEST_CELL)
    throw new BadRowError(`The ${what} is longer than ${LONGEST_CELL} characters`);
  return cell;
}

function parseAddress(cell: string): string {
  const address = foldAddress(/<([^<>]*)>$/.exec(cell)?.[1] ?? cell).replace(/^mailto:/, '');
  if (!isAddress(address)) throw new BadRowError(`"${cell.slice(0, LONGEST_CELL)}" is not an email address`);
  return address;
}

function requireUnrounded(value: string, what: string): string {
  if (!/^\d([.,]\d+)?E\+\d+$/i.test(value)) return value;
  throw new BadRowError(
    `The spreadsheet rounded this ${what} to ${value}. Format the column as text and enter it again.`,
  );
}

const toDeviceFact = ({ serial, email, model }: DeviceRecord): ImportedFact => ({
  key: foldCase(serial),
  email,
  value: serial,
  detail: model,
});

const deviceImporter: PeopleImporter = {
  columns: {
    email: { headers: [...EMAIL, 'primary user email address', 'assigned to', 'holder', 'owner', 'user'] },
    value: { headers: ['serial', 'serial number', 'serial no', 'laptop serial', 'device serial', 'sn'] },
    detail: { headers: ['model', 'model name', 'device model'], optional: true },
  },
  read({ email, value, detail }) {
    const serial = requireUnrounded(requireCell(value, 'serial'), 'serial');
    const holder = parseAddress(requireCell(email, `holder of ${serial}`, BlankRowError));
    const model = detail === undefined ? undefined : detail.slice(0, LONGEST_CELL) || null;
    return [{ key: foldCase(serial), email: holder, value: serial, detail: model }];
  },
  async load({ store }, keys) {
    const found = keys ? await store.getMany(devices, keys) : [];
    if (!keys) for await (const device of store.scan(devices)) found.push(device);
    return found.flatMap((device) => (device ? toDeviceFact(device) : []));
  },
  write(_ctx, tx, { key, email, value, detail }, action) {
    if (action === 'save') tx.put(devices, key, { serial: value, email, model: detail ?? null });
    else tx.delete(devices, key);
  },
};

const WRITES = { save: saveEntry, remove: deleteEntry };

const listOwnerImporter: PeopleImporter = {
  columns: {
    email: { headers: ['owner', 'owners', 'owner email', 'managed by', ...EMAIL] },
    value: { headers: ['list', 'list name', 'distribution list', 'group', 'group name', 'name'] },
    detail: NO_DETAIL,
  },
  read({ email: cell = '', value }) {
    const list = requireCell(value, 'list');
    const owners = cell.match(/[^\s,;<>]+@[^\s,;<>]+/g) ?? [
      requireCell(cell, `owner of ${list}`, BlankRowError),
    ];
    return owners
      .map(parseAddress)
      .map((email) => ({ key: `${foldCase(list)} ${email}`, email, value: list }));
  },
  load: async (ctx) =>
    (await loadPeopleTables(ctx))
      .all('list_owner')
      .map(({ key, email, list }) => ({ key, email, value: list })),
  write(ctx, tx, { key, email, value }, action) {
    const owner: ListOwner = { type: 'list_owner', key, email, list: value };
    WRITES[action](ctx, tx, owner);
  },
};

const linkImporter: PeopleImporter = {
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
    const email = parseAddress(requireCell(cells.email, 'email address'));
    const typed = requireUnrounded(
      requireCell(cells.value, `username of ${email}`, BlankRowError),
      'username',
    );
    const value = parseUsername(typed);
    if (!value) throw new BadRowError(`"${typed}" is not a GitHub username`);
    return [{ key: email, email, value }];
  },
  load: async (ctx) =>
    (await loadPeopleTables(ctx)).all('link').map(({ key, login }) => ({ key, email: key, value: login })),
  write(ctx, tx, { key, value }, action) {
    const link: GitHubLink = {
      type: 'link',
      key,
      login: value,
      source: 'import',
      linked_at: getIsoNow(ctx.clock),
    };
    WRITES[action](ctx, tx, link);
  },
};

export const IMPORTERS: Record<ImportKind, PeopleImporter> = {
  devices: deviceImporter,
  'list-owners': listOwnerImporter,
  links: linkImporter,
};
