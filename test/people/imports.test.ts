import iconv from 'iconv-lite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { seedPeople } from '../../cli/serve/seed-people.ts';
import { signIn } from '../support/sign-in.ts';
import { startPeople } from './support.ts';

let site;
beforeAll(async () => {
  site = await startPeople();
  await site.fire('sync');
});
afterAll(() => site?.close());

const CLEAN = 'email,serial,model\ndev@acme.example,00123,Café 14\nlead@acme.example,C02X,Air\n';
const preview = (file, kind = 'devices') => site.upload(kind, file, 'dry_run=true');
const serialsOf = async (name) =>
  (await site.admin.get(`users/${name}@acme.example`)).data.devices.map(({ serial }) => serial);

test.each([
  ['plain', CLEAN],
  ['a byte-order mark and CRLF', `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`],
  ['UTF-16 with tabs', iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true })],
  ['Windows-1252 with semicolons', iconv.encode(`sep=;\n${CLEAN.replaceAll(',', ';')}`, 'windows-1252')],
  ['a code fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
  [
    'invisible characters',
    `${CLEAN.replace('00123', '\u200b001\u200d23\0').replace('Air', '\x1b[32mAir\x1b[0m')}\x1a`,
  ],
  ['old Mac line ends', CLEAN.replaceAll('\n', '\r')],
  ['a title, empty rows and a repeated header', `Laptops,,\n\n${CLEAN},,\n${CLEAN}`],
  ['spaces and capitals', CLEAN.replaceAll(',', '\u00a0, ').replace('dev@', 'Dev@')],
  ['cells kept as text', CLEAN.replace('00123', '"=""00123"""')],
  ['an apostrophe that keeps zeros', CLEAN.replace('00123', "'00123")],
  [
    'other headers and columns',
    'Model,OS,Serial Number,E-Mail\nCafé 14,x,00123,Devi <dev@acme.example>\nAir,y,C02X,lead@acme.example',
  ],
])('a file reads the same with %s', async (_name, file) => {
  expect((await preview(file)).data).toMatchObject({
    errors: [],
    warnings: [],
    changes: [
      { action: 'created', email: 'dev@acme.example', value: '00123', detail: 'Café 14' },
      { action: 'created', email: 'lead@acme.example', value: 'C02X', detail: 'Air' },
    ],
  });
});

test.each(
  [
    ['', 'The file is empty'],
    [iconv.encode('email,serial,model\na@b.example,1,Ноутбук', 'cp1251'), 'Line 2 is in an encoding'],
    ['who,what\na,b', 'the columns email and serial was found. The file begins with: who,what'],
    ['email,serial,Serial\na@b.example,1,2', 'the column serial twice'],
    ['email,serial\na@b.example,1\n"c@b.example,2\nd@b.example,3', 'Line 3 opens a quotation mark'],
    ['PK\x03\x04zip', 'This is a workbook'],
    [`email,serial\n${'a@b.example,1\n'.repeat(50_001)}`, 'more than 50000 rows'],
  ].map(([file, words]) => ({ file, words })),
)('a file that cannot be read is told why: $words', async ({ file, words }) => {
  expect((await preview(file)).error.message).toContain(words);
});

test('a preview writes nothing, and an import takes the sound rows and names the lines of the rest', async () => {
  const file = `${CLEAN}Devi Raman,A1,"two\r\nlines"\nlead@acme.example,1.23457E+11,\nadmin@acme.example,c02x,\n,SPARE,\nx@acme.example,B1,\nlead@acme.example,B2,Pro, 16`;
  const planned = (await preview(file)).data;
  expect(site.writesTo('devices')).toBe(0);
  expect(planned.errors).toEqual([
    { line: 4, message: '"Devi Raman" is not an email address' },
    { line: 6, message: expect.stringContaining('rounded this serial') },
    { line: 7, message: 'Line 3 already gives C02X to lead@acme.example' },
    { line: 10, message: expect.stringContaining('more cells than the header') },
  ]);
  expect(planned.warnings.map(({ line }) => line)).toEqual([8, 9]);
  expect((await site.upload('devices', file)).data).toEqual({ ...planned, dry_run: false });
  expect((await site.upload('devices', file)).data.counts).toMatchObject({ created: 0, unchanged: 3 });
  expect(site.writesTo('devices')).toBe(3);
  expect((await site.admin.get('admin/audit?action=directory.imported')).data).toHaveLength(1);
});

test('a laptop moves to its new holder, and only a sound, complete file removes any', async () => {
  const file = 'email,serial\ndev@acme.example,C02X';
  expect((await site.upload('devices', file)).data.changes).toMatchObject([
    { action: 'updated', detail: 'Air' },
  ]);
  for (const bad of ['email,serial', `${file}\nnobody,00123`]) {
    expect((await site.upload('devices', bad, 'replace=true')).status).toBe(400);
  }
  expect([await serialsOf('dev'), await serialsOf('lead')]).toEqual([['00123', 'C02X'], []]);
  expect((await site.upload('devices', file, 'replace=true')).data.counts.removed).toBe(2);
  expect(await serialsOf('dev')).toEqual(['C02X']);
});

test('serials are shown to their holder and admins only', async () => {
  const [dev, lead] = await Promise.all(
    ['dev', 'lead'].map((name) => signIn(site.url, `${name}@acme.example`)),
  );
  for (const path of ['profile', 'users/dev@acme.example'])
    expect((await dev.get(path)).text).toContain('C02X');
  expect((await lead.get('users/dev@acme.example')).data.devices).toBeNull();
  for (const path of ['users', 'search?q=devi', 'lookup/github/export?everyone=true']) {
    const { text } = await lead.get(path);
    expect([text.includes('Devi'), text.includes('C02X')]).toEqual([true, false]);
  }
  expect((await lead.post('admin/directory/imports/devices', CLEAN)).status).toBe(403);
});

test('a profile has the lists that one is on, and those that one owns', async () => {
  await site.upload(
    'list-owners',
    'Group,Owners\nLunch-And-Learn,"Devi <dev@acme.example>; lead@acme.example"\nold-list,dev@acme.example',
  );
  const { lists, owned_lists } = (await (await signIn(site.url, 'dev@acme.example')).get('profile')).data;
  expect(lists.map(({ name }) => name)).toEqual(['engineering', 'everyone', 'lunch-and-learn']);
  expect(owned_lists).toMatchObject([
    { name: 'lunch-and-learn', member_count: 6 },
    { name: 'old-list', member_count: null },
  ]);
});

test('imported usernames fill the lookup, and none goes to two people', async () => {
  const { errors } = (
    await site.upload(
      'links',
      'Work email,GitHub\ndev@acme.example,@devi\nlead@acme.example,DEVI\nadmin@acme.example,a b',
    )
  ).data;
  expect(errors.map(({ message }) => message)).toEqual([
    'DEVI is already linked to dev@acme.example',
    '"a b" is not a GitHub username',
  ]);
  expect(await site.lookup('')).toMatchObject([{ github_username: 'devi', link_source: 'import' }]);
});

test("the demo's laptops and list owners can be seeded again and again", async () => {
  const writes = () => ['devices', 'list_owners'].map(site.writesTo);
  await seedPeople(site.url, site.admin.key);
  const before = writes();
  await seedPeople(site.url, site.admin.key);
  expect(writes()).toEqual(before);
  expect((await site.admin.get('users/admin@acme.example')).data).toMatchObject({
    devices: [{ model: 'MacBook Pro 14-inch' }],
    owned_lists: [{ name: 'engineering' }, { name: 'everyone' }],
  });
});
