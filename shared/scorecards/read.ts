import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { ScorecardFile } from '../../schemas/scorecard.ts';
import { countJsonBytes } from '../core/batches.ts';
import { coerceToSchema, findRules, type SchemaRules } from '../formats/conform.ts';
import { decodeText } from '../formats/text.ts';
import type { FileChecker } from '../formats/validate.ts';
import { parseDocuments, toOversizedDocument, type ParsedDocument } from '../formats/yaml.ts';
import { formatLimits } from '../platform/limits/formats.ts';
import { scorecardLimits } from '../platform/limits/scorecards.ts';
import { KIB } from '../platform/limits/units.ts';
import { formatFieldPath, listViolations } from '../platform/validation.ts';
import { findMistakes, type ScorecardMistake } from './internal/mistakes.ts';

export interface ScorecardReading {
  /** Absent when there are diagnostics: half a scorecard would give wrong scores. */
  scorecard?: ScorecardFile;
  diagnostics: Diagnostic[];
}

const tooLarge = (): ScorecardReading => ({
  diagnostics: toOversizedDocument('', `${scorecardLimits.scorecardBytes / KIB} KiB`).diagnostics,
});

function toFailedReading(
  { locate }: Pick<ParsedDocument, 'locate'>,
  mistakes: ScorecardMistake[],
): ScorecardReading {
  const diagnostics = mistakes
    .slice(0, formatLimits.diagnosticsPerDocument)
    .map(([path, problem, remedy]) => ({
      severity: 'error' as const,
      field: formatFieldPath(path),
      message: `${formatFieldPath(path) || 'The scorecard'} ${problem}`,
      ...locate(path),
      ...(remedy && { remedy }),
    }));
  return { diagnostics: diagnostics.sort((a, b) => a.line - b.line) };
}

function findSchemaMistakes(value: unknown): ScorecardMistake[] {
  return listViolations(ScorecardFile, value).map(({ path, field, keyword, message }) => {
    const rules = findRules(ScorecardFile as SchemaRules, path);
    const problem = (keyword === 'pattern' && rules?.patternErrorMessage) || message.slice(field.length + 1);
    return [path, problem, rules?.['x-remedy']];
  });
}

/** Reads a scorecard's file, and says by line what is wrong with it. It never throws. */
export function readScorecard(content: string | Uint8Array): ScorecardReading {
  if (Buffer.byteLength(content) > scorecardLimits.scorecardBytes) return tooLarge();
  const [document, second] = parseDocuments(typeof content === 'string' ? content : decodeText(content));
  if (!document) return toFailedReading({ locate: () => ({ line: 1, column: 1 }) }, [[[], 'is empty']]);
  if (document.diagnostics.length > 0) return { diagnostics: document.diagnostics };
  if (second) return toFailedReading(second, [[[], 'must be the only document in its file']]);
  if (countJsonBytes(document.value) > scorecardLimits.scorecardBytes) return tooLarge();

  const value = coerceToSchema(document.value, ScorecardFile as SchemaRules, document.getWritten);
  const malformed = findSchemaMistakes(value);
  const scorecard = value as ScorecardFile;
  const mistakes = malformed.length > 0 ? malformed : [...findMistakes(scorecard)];
  return mistakes.length > 0 ? toFailedReading(document, mistakes) : { scorecard, diagnostics: [] };
}

export const fileChecker: FileChecker = { kind: 'scorecard', read: (content) => readScorecard(content) };
