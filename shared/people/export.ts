import { stringify } from 'csv-stringify/sync';
import type { PeopleFilters, Person } from '../../schemas/people.ts';
import type { Context } from '../platform/context.ts';
import { presentPerson, searchPeople, type PeopleScope } from './lookup.ts';

const COLUMNS: (keyof Person)[] = ['name', 'email', 'github_username', 'last_pulled_at', 'link_source'];

/** With a byte-order mark, without which Excel garbles accents. No cell is taken for a formula. */
export async function exportPeople(
  ctx: Context,
  audience: PeopleScope,
  filters: PeopleFilters,
): Promise<string> {
  const people = (await searchPeople(ctx, audience, filters)).map((each) => presentPerson(ctx, each));
  return stringify(people, {
    columns: COLUMNS,
    header: true,
    bom: true,
    escape_formulas: true,
    record_delimiter: 'windows',
    // A spreadsheet that splits on these would otherwise begin a cell in the middle of a name.
    quoted_match: /[\r\n;\t]/,
  });
}
