import type { ImportKind, ImportOptions, ImportResult, RowProblem } from '../../schemas/people.ts';
import { toBatches } from '../core/batches.ts';
import { foldCase } from '../core/reference.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { invalid } from '../platform/errors.ts';
import { peopleLimits } from '../platform/limits/people.ts';
import {
  BadRowError,
  BlankRowError,
  IMPORTERS,
  type ImportedFact,
  type PeopleImporter,
} from './internal/imports/importers.ts';
import { readSheet } from './internal/imports/sheet.ts';
import { loadRoster } from './roster.ts';

interface ParsedFile {
  facts: Map<string, ImportedFact & { line: number }>;
  errors: RowProblem[];
  warnings: RowProblem[];
}

interface Change {
  action: 'created' | 'updated' | 'removed';
  fact: ImportedFact;
  before?: ImportedFact;
}

const isSameFact = (a: ImportedFact, b: ImportedFact) =>
  a.email === b.email && foldCase(a.value) === foldCase(b.value);

function readFacts(importer: PeopleImporter, bytes: Uint8Array): ParsedFile {
  const { rows, errors } = readSheet(bytes, importer.columns);
  const reading: ParsedFile = { facts: new Map(), errors, warnings: [] };
  for (const { line, cells } of rows) {
    try {
      for (const fact of importer.read(cells)) {
        const earlier = reading.facts.get(fact.key);
        if (!earlier) reading.facts.set(fact.key, { ...fact, line });
        else if (!isSameFact(earlier, fact)) {
          throw new BadRowError(`Line ${earlier.line} already gives ${earlier.value} to ${earlier.email}`);
        }
      }
    } catch (error) {
      if (!(error instanceof BadRowError)) throw error;
      if (error instanceof BlankRowError)
        reading.warnings.push({ line, message: `${error.message}, so the row is skipped` });
      else errors.push({ line, message: error.message });
    }
  }
  return reading;
}

/** Rejects rows whose value another person has, in the file or among the stored facts that are `kept`. */
function rejectDuplicates({ facts, errors }: ParsedFile, kept: ImportedFact[]): void {
  const holders = new Map(kept.map(({ value, email }) => [foldCase(value), email]));
  for (const { key, value, email, line } of facts.values()) {
    const holder = holders.get(foldCase(value));
    if (holder) {
      facts.delete(key);
      errors.push({ line, message: `${value} is already linked to ${holder}` });
    } else holders.set(foldCase(value), email);
  }
}

async function warnOfUnknownPeople(ctx: Context, { facts, warnings }: ParsedFile): Promise<void> {
  const roster = await loadRoster(ctx);
  if (roster.tables.byKey('account').size === 0) return;
  for (const { email, line } of facts.values()) {
    const isKnown = roster.findByAddress(email)?.account?.active;
    if (!isKnown) warnings.push({ line, message: `Nobody in the directory has the address ${email}` });
  }
}

function listChanges({ facts }: ParsedFile, stored: ImportedFact[]): Change[] {
  const byKey = new Map(stored.map((fact) => [fact.key, fact]));
  return [...facts.values()].flatMap((given): Change[] => {
    const before = byKey.get(given.key);
    const fact = { ...given, detail: given.detail === undefined ? before?.detail : given.detail };
    if (!before) return [{ action: 'created', fact }];
    return isSameFact(before, fact) && before.detail === fact.detail
      ? []
      : [{ action: 'updated', fact, before }];
  });
}

const presentFact = ({ email, value, detail }: ImportedFact) => ({ email, value, detail: detail ?? null });

async function saveChanges(ctx: Context, kind: ImportKind, changes: Change[]): Promise<void> {
  for (const batch of toBatches(changes, { count: peopleLimits.writesPerTransaction })) {
    await ctx.store.transaction((tx) => {
      for (const { action, fact } of batch) {
        IMPORTERS[kind].write(ctx, tx, fact, action === 'removed' ? 'remove' : 'save');
      }
      audit(ctx, tx, {
        action: 'directory.imported',
        id: kind,
        name: kind,
        before: batch.flatMap(({ before }) => (before ? presentFact(before) : [])),
        after: batch.flatMap(({ action, fact }) => (action === 'removed' ? [] : presentFact(fact))),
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
  const stored = await importer.load(ctx, replace ? undefined : [...facts.keys()]);
  const unlisted = stored.filter(({ key }) => !facts.has(key));
  if (importer.isExclusive) rejectDuplicates(reading, replace ? [] : unlisted);
  await warnOfUnknownPeople(ctx, reading);

  const takeFirst = (problems: RowProblem[]) =>
    problems.sort((a, b) => a.line - b.line).slice(0, peopleLimits.importRowsShown);
  if (replace && facts.size === 0 && errors.length === 0) {
    throw invalid('The file has no rows, so replacing with it would remove everything');
  }
  if (replace && errors.length > 0 && !dry_run) {
    const message = 'Rows have errors, and replacing would remove what they stand for. Fix them first.';
    throw invalid(message, takeFirst(errors));
  }
  const saved = listChanges(reading, stored);
  const removed = replace ? unlisted.map((fact): Change => ({ action: 'removed', fact, before: fact })) : [];
  if (!dry_run) await saveChanges(ctx, kind, [...saved, ...removed]);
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
      .map(({ action, fact }) => ({ action, ...presentFact(fact) })),
    errors: takeFirst(errors),
    warnings: takeFirst(warnings),
  };
}
