import { Option, type Command } from 'commander';

export interface OutputOptions {
  output: 'table' | 'json' | 'yaml';
}

export const withOutput = (command: Command): Command =>
  command.addOption(
    new Option('-o, --output <format>', 'how to print').choices(['table', 'json', 'yaml']).default('table'),
  );

/** Replaces control characters: catalog text comes from any repository, and could hold terminal escapes. */
export const sanitize = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ');

export type TableCell = string | number | null | undefined;

/** Aligned columns under `headings`, if there are any. On a terminal, lines are cut to its width. */
export function formatTable(headings: string[], rows: TableCell[][]): string {
  const cells = [...(headings.length > 0 ? [headings] : []), ...rows].map((row) =>
    row.map((cell) => sanitize(String(cell ?? '-'))),
  );
  const widths = cells.reduce<number[]>(
    (most, row) => row.map((cell, at) => Math.max(cell.length, most[at] ?? 0)),
    [],
  );
  const room = (process.stdout.isTTY && process.stdout.columns) || Infinity;
  return cells
    .map((row) =>
      row
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .map((line) => (line.length > room ? `${line.slice(0, room - 1)}…` : line))
    .join('\n');
}

/** Prints `value` for programs, or what `forPeople` makes of it. */
export async function print(
  { output }: OutputOptions,
  value: unknown,
  forPeople: () => string,
): Promise<void> {
  if (output === 'json') console.log(JSON.stringify(value, null, 2));
  else if (output === 'yaml') process.stdout.write((await import('../shared/formats/yaml.ts')).toYaml(value));
  else console.log(forPeople());
}

/** One line on stderr that each call rewrites, and '' clears. Silent unless a person is watching. */
export function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${sanitize(text)}`);
}
