import type { ImportKind, ImportOptions, ImportResult, RowProblem } from '../../../schemas/people.ts';
import { batches } from '../../core/batches.ts';
import { fold } from '../../core/reference.ts';
import { audit } from '../../platform/audit.ts';
import type { Context } from '../../platform/context.ts';
import { invalid } from '../../platform/errors.ts';
import { peopleLimits } from '../../platform/limits/people.ts';
import { rosterOf } from '../roster.ts';
import { BadRow, BlankRow, IMPORTERS, type Fact, type Importer } from './importers.ts';
import { readSheet } from './sheet.ts';

interface Reading {
  facts: Map<string, Fact & { line: number }>;
  errors: RowProblem[];
  warnings: RowProblem[];
}

interface Change {
  action: 'created' | 'updated' | 'removed';
  fact: Fact;
  before?: Fact;
}

const agree = (a: Fact, b: Fact) => a.email === b.email && fold(a.value) === fold(b.value);

function readFacts(importer: Importer, bytes: Uint8Array): Reading {
  const { rows, errors } = readSheet(bytes, importer.columns);
  const reading: Reading = { facts: new Map(), errors, warnings: [] };
  for (const { line, cells } of rows) {
    try {
      for (const fact of importer.read(cells)) {
        const earlier = reading.facts.get(fact.key);
        if (!earlier) reading.facts.set(fact.key, { ...fact, line });
        else if (!agree(earlier, fact)) {
          throw new BadRow(`Line ${earlier.line} already gives ${earlier.value} to ${earlier.email}`);
        }
      }
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      if (error instanceof BlankRow)
        reading.warnings.push({ line, message: `${error.message}, so the row is skipped` });
      else errors.push({ line, message: error.message });
    }
  }
  return reading;
}

/** `kept` is what stays stored whatever the file says. */
function refuseShared({ facts, errors }: Reading, kept: Fact[]): void {
  const holders = new Map(kept.map(({ value, email }) => [fold(value), email]));
  for (const { key, value, email, line } of facts.values()) {
    const holder = holders.get(fold(value));
    if (holder) {
      facts.delete(key);
      errors.push({ line, message: `${value} is already linked to ${holder}` });
    } else holders.set(fold(value), email);
  }
}

async function warnOfStrangers(ctx: Context, { facts, warnings }: Reading): Promise<void> {
  const roster = await rosterOf(ctx);
  if (roster.tables.of('account').size === 0) return;
  for (const { email, line } of facts.values()) {
    const isKnown = roster.withAddress(email)?.account?.active;
    if (!isKnown) warnings.push({ line, message: `Nobody in the directory has the address ${email}` });
  }
}

function changesOf({ facts }: Reading, stored: Fact[]): Change[] {
  const byKey = new Map(stored.map((fact) => [fact.key, fact]));
  return [...facts.values()].flatMap((given): Change[] => {
    const before = byKey.get(given.key);
    const fact = { ...given, detail: given.detail === undefined ? before?.detail : given.detail };
    if (!before) return [{ action: 'created', fact }];
    return agree(before, fact) && before.detail === fact.detail ? [] : [{ action: 'updated', fact, before }];
  });
}

const shown = ({ email, value, detail }: Fact) => ({ email, value, detail: detail ?? null });

async function write(ctx: Context, kind: ImportKind, changes: Change[]): Promise<void> {
  for (const batch of batches(changes, { count: peopleLimits.writesPerTransaction })) {
    await ctx.store.transaction((tx) => {
      for (const { action, fact } of batch) {
        IMPORTERS[kind].write(ctx, tx, fact, action === 'removed' ? 'remove' : 'save');
      }
      audit(ctx, tx, {
        action: 'directory.imported',
        id: kind,
        name: kind,
        before: batch.flatMap(({ before }) => (before ? shown(before) : [])),
        after: batch.flatMap(({ action, fact }) => (action === 'removed' ? [] : shown(fact))),
      });
    });
  }
}

/** Imports the rows that are sound and reports the rest. Importing a file again changes nothing. */
export async function importFile(
  ctx: Context,
  kind: ImportKind,
  bytes: Uint8Array,
  { dry_run, replace }: ImportOptions,
): Promise<ImportResult> {
  const importer = IMPORTERS[kind];
  const reading = readFacts(importer, bytes);
  const { facts, errors, warnings } = reading;
  const stored = await importer.stored(ctx, replace ? undefined : [...facts.keys()]);
  const unlisted = stored.filter(({ key }) => !facts.has(key));
  if (importer.isExclusive) refuseShared(reading, replace ? [] : unlisted);
  await warnOfStrangers(ctx, reading);

  const firstOf = (problems: RowProblem[]) =>
    problems.sort((a, b) => a.line - b.line).slice(0, peopleLimits.importRowsShown);
  if (replace && facts.size === 0 && errors.length === 0) {
    throw invalid('The file has no rows, so replacing with it would remove everything');
  }
  if (replace && errors.length > 0 && !dry_run) {
    const message = 'Rows have errors, and replacing would remove what they stand for. Fix them first.';
    throw invalid(message, firstOf(errors));
  }
  const saved = changesOf(reading, stored);
  const removed = replace ? unlisted.map((fact): Change => ({ action: 'removed', fact, before: fact })) : [];
  if (!dry_run) await write(ctx, kind, [...saved, ...removed]);
  const created = saved.filter(({ action }) => action === 'created').length;
  return {
    dry_run,
    counts: {
      created,
      updated: saved.length - created,
      unchanged: facts.size - saved.length,
      removed: removed.length,
      errors: errors.length,
      warnings: warnings.length,
    },
    changes: [...removed, ...saved]
      .slice(0, peopleLimits.importRowsShown)
      .map(({ action, fact }) => ({ action, ...shown(fact) })),
    errors: firstOf(errors),
    warnings: firstOf(warnings),
  };
}
