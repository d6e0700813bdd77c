import { stripVTControlCharacters } from 'node:util';
import { CsvError, parse } from 'csv-parse/sync';
import type { RowProblem } from '../../../../schemas/people.ts';
import { decodeText, findMisdecodedLine } from '../../../formats/text.ts';
import { invalid, tooLarge } from '../../../platform/errors.ts';
import { peopleLimits } from '../../../platform/limits/people.ts';
import { simplifyText } from '../../../search/words.ts';

export interface SheetColumn {
  /** The headers that mean it, the best first. Case, spaces and punctuation do not count. */
  headers: readonly string[];
  optional?: boolean;
}

export interface Sheet<Name extends string> {
  /** A column that the file does not have is undefined. */
  rows: { line: number; cells: Partial<Record<Name, string>> }[];
  errors: RowProblem[];
}

const DELIMITERS = [',', ';', '\t', '|'];
/** Reports often have a title and a date above their header. */
const LINES_BEFORE_HEADER = 30;

/** Some scripts, and emoji, need a joiner after their own characters. */
const INVISIBLE = /(?<=^|\p{ASCII})\p{Cf}+|(?!\p{Join_Control})\p{Cf}/gu;

const toHeaderKey = (text: string) => simplifyText(text).replace(/[^a-z\d]/g, '');

/** Without what spreadsheets add to keep a cell as text, and what pasting leaves behind. */
const clean = (cell: string) =>
  stripVTControlCharacters(cell)
    .replace(INVISIBLE, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .replace(/^="(.*)"$|^"([^"]*)"$/, '$1$2')
    .replace(/^'(?=[=+\-@\d])/, '')
    .normalize('NFC')
    .trim();

function parseRecords(text: string, delimiter: string, most: number) {
  const found: { line: number; cells: string[] }[] = [];
  let line = 1;
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      to: most,
      on_record(cells, { lines }) {
        found.push({ line, cells: cells.map(clean) });
        line = lines + 1;
        return cells;
      },
    });
    return { found };
  } catch (error) {
    if (error instanceof CsvError) return { found, brokenLine: line };
    throw error;
  }
}

function decodeSheet(bytes: Uint8Array): string {
  const start = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (['504b0304', 'd0cf11e0'].includes(start)) {
    throw invalid('This is a workbook, not a CSV file. Save the sheet as "CSV UTF-8" and import that.');
  }
  const line = findMisdecodedLine(bytes);
  if (line)
    throw invalid(`Line ${line} is in an encoding that cannot be told. Save the file as "CSV UTF-8".`);
  // A table copied from a chat comes between fences.
  return decodeText(bytes)
    .replace(/\r*\n|\r/g, '\n')
    .replace(/^```\w*$/gm, '');
}

function requireHeader<Name extends string>(text: string, columns: Record<Name, SheetColumn>) {
  const wanted = Object.entries(columns) as [Name, SheetColumn][];
  const top = text.split('\n', LINES_BEFORE_HEADER).join('\n');
  for (const delimiter of DELIMITERS) {
    for (const { line, cells } of parseRecords(top, delimiter, LINES_BEFORE_HEADER).found) {
      const keys = cells.map(toHeaderKey);
      const places = wanted.map(([name, { headers, optional }]) => {
        const header = headers.find((each) => keys.includes(toHeaderKey(each)));
        return { name, optional, header, at: header ? keys.indexOf(toHeaderKey(header)) : -1 };
      });
      if (!places.every(({ header, optional }) => header ?? optional)) continue;
      const twice = places.find(({ at }) => at >= 0 && keys.lastIndexOf(keys[at] ?? '') !== at);
      if (twice) throw invalid(`Line ${line} has the column ${twice.header} twice. Rename or remove one.`);
      return { delimiter, line, keys, places: places.filter(({ header }) => header) };
    }
  }
  const required = wanted.filter(([, { optional }]) => !optional).map(([, { headers }]) => headers[0]);
  const first = text.trim().split('\n', 1)[0]?.slice(0, 120);
  const seen = first ? `The file begins with: ${first}` : 'The file is empty.';
  throw invalid(`No header row with the columns ${required.join(' and ')} was found. ${seen}`);
}

/** Reads a table however a spreadsheet saved it. Other columns, empty rows and repeated headers are passed over. */
export function readSheet<Name extends string>(
  bytes: Uint8Array,
  columns: Record<Name, SheetColumn>,
): Sheet<Name> {
  const text = decodeSheet(bytes);
  const header = requireHeader(text, columns);
  const most = header.line + peopleLimits.importRows;
  const { found, brokenLine } = parseRecords(text.trimEnd(), header.delimiter, most + 1);
  if (brokenLine) throw invalid(`Line ${brokenLine} opens a quotation mark that is never closed.`);
  if (found.length > most)
    throw tooLarge(`The file has more than ${peopleLimits.importRows} rows. Split it.`);

  const sheet: Sheet<Name> = { rows: [], errors: [] };
  for (const { line, cells } of found) {
    const isHeader = header.places.every(({ at }) => toHeaderKey(cells[at] ?? '') === header.keys[at]);
    if (line <= header.line || isHeader || !cells.some(Boolean)) continue;
    if (cells.slice(header.keys.length).some(Boolean)) {
      const message =
        'The row has more cells than the header. Put quotation marks around a cell that holds the separator.';
      sheet.errors.push({ line, message });
    } else {
      const named = Object.fromEntries(header.places.map(({ name, at }) => [name, cells[at] ?? '']));
      sheet.rows.push({ line, cells: named as Partial<Record<Name, string>> });
    }
  }
  return sheet;
}
