import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { ScorecardFile } from '../../schemas/scorecard.ts';
import { jsonBytes } from '../core/batches.ts';
import { conform, rulesAt, type Rules } from '../formats/conform.ts';
import { decodeText } from '../formats/text.ts';
import type { FileChecker } from '../formats/validate.ts';
import { oversized, parseDocuments, type ParsedDocument } from '../formats/yaml.ts';
import { formatLimits } from '../platform/limits/formats.ts';
import { scorecardLimits } from '../platform/limits/scorecards.ts';
import { KIB } from '../platform/limits/units.ts';
import { fieldName, violations } from '../platform/validation.ts';
import { mistakesIn, type Mistake } from './mistakes.ts';

export interface ScorecardReading {
  /** Absent when there are diagnostics: half a scorecard would give wrong scores. */
  scorecard?: ScorecardFile;
  diagnostics: Diagnostic[];
}

const tooLarge = (): ScorecardReading => ({
  diagnostics: oversized('', `${scorecardLimits.scorecardBytes / KIB} KiB`).diagnostics,
});

function refusal({ locate }: Pick<ParsedDocument, 'locate'>, mistakes: Mistake[]): ScorecardReading {
  const diagnostics = mistakes
    .slice(0, formatLimits.diagnosticsPerDocument)
    .map(([path, problem, remedy]) => ({
      severity: 'error' as const,
      field: fieldName(path),
      message: `${fieldName(path) || 'The scorecard'} ${problem}`,
      ...locate(path),
      ...(remedy && { remedy }),
    }));
  return { diagnostics: diagnostics.sort((a, b) => a.line - b.line) };
}

function schemaMistakes(value: unknown): Mistake[] {
  return violations(ScorecardFile, value).map(({ path, field, keyword, message }) => {
    const rules = rulesAt(ScorecardFile as Rules, path);
    const problem = (keyword === 'pattern' && rules?.patternErrorMessage) || message.slice(field.length + 1);
    return [path, problem, rules?.['x-remedy']];
  });
}

/** Reads a scorecard's file, and says by line what is wrong with it. It never throws. */
export function readScorecard(content: string | Uint8Array): ScorecardReading {
  if (Buffer.byteLength(content) > scorecardLimits.scorecardBytes) return tooLarge();
  const [document, second] = parseDocuments(typeof content === 'string' ? content : decodeText(content));
  if (!document) return refusal({ locate: () => ({ line: 1, column: 1 }) }, [[[], 'is empty']]);
  if (document.diagnostics.length > 0) return { diagnostics: document.diagnostics };
  if (second) return refusal(second, [[[], 'must be the only document in its file']]);
  if (jsonBytes(document.value) > scorecardLimits.scorecardBytes) return tooLarge();

  const value = conform(document.value, ScorecardFile as Rules, document.sourceOf);
  const malformed = schemaMistakes(value);
  const scorecard = value as ScorecardFile;
  const mistakes = malformed.length > 0 ? malformed : [...mistakesIn(scorecard)];
  return mistakes.length > 0 ? refusal(document, mistakes) : { scorecard, diagnostics: [] };
}

export const fileChecker: FileChecker = { kind: 'scorecard', read: (content) => readScorecard(content) };
