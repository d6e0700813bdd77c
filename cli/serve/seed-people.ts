import { stringify } from 'csv-stringify/sync';
import { readDemoDirectory } from '../../demo/directory.ts';
import type { ImportKind } from '../../schemas/people.ts';
import { sha256 } from '../../shared/platform/digest.ts';

const MODELS = ['MacBook Pro 14-inch', 'MacBook Air 13-inch', 'ThinkPad X1 Carbon'];

const LIST_OWNERS = [
  ['everyone', 'admin@acme.example'],
  ['engineering', 'admin@acme.example'],
  ['incident-response', 'lead@acme.example'],
  ['security-champions', 'yasmin.farouk@acme.example'],
  ['lunch-and-learn', 'dev@acme.example'],
  ['lunch-and-learn', 'viewer@acme.example'],
];

/** Gives the demo company its laptops and list owners, as an admin would. Doing it again changes nothing. */
export async function seedPeople(url: string, adminToken: string): Promise<void> {
  async function upload(kind: ImportKind, rows: unknown[][]) {
    const answer = await fetch(`${url}/api/v1/admin/directory/imports/${kind}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${adminToken}`, 'content-type': 'text/csv' },
      body: stringify(rows),
    });
    const text = await answer.text();
    if (!answer.ok) throw new Error(`The demo's ${kind} could not be imported: ${text}`);
  }
  const { people } = await readDemoDirectory();
  const laptops = people.map(({ id, email }, at) => [
    email,
    `C02${sha256(id).slice(0, 9).toUpperCase()}`,
    MODELS[at % MODELS.length],
  ]);
  await upload('devices', [['email', 'serial', 'model'], ...laptops]);
  await upload('list-owners', [['list', 'owner'], ...LIST_OWNERS]);
}
