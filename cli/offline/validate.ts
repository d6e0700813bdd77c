import * as features from '../../functions/features.ts';
import type { Diagnostic, ManifestValidation } from '../../schemas/manifest-api.ts';
import { pluralize } from '../../shared/core/plural.ts';
import { surveyFile } from '../../shared/formats/survey.ts';
import { toVerdict, validateManifest } from '../../shared/formats/validate.ts';
import { CommandError, EXIT } from '../failure.ts';
import { print, showProgress, type OutputOptions } from '../output.ts';
import { DefinedNames } from './definitions.ts';
import { readInputs } from './inputs.ts';
import { formatDiagnostic } from './report.ts';

export interface ValidateOptions extends OutputOptions {
  lenient?: boolean;
}

type FileResult = ManifestValidation & { file: string };

/** One answer in the shape that the API gives for one file, with each entry naming its own. */
function summarize(results: FileResult[]) {
  const gather = <T>(part: (result: FileResult) => T[]) =>
    results.flatMap((result) => part(result).map((entry) => ({ file: result.file, ...entry })));
  return {
    valid: results.every(({ valid }) => valid),
    errors: gather(({ errors }) => errors),
    warnings: gather(({ warnings }) => warnings),
    entities: gather(({ entities }) => entities),
    files: results.map(({ file, valid, skipped }) => ({ file, valid, ...(skipped && { skipped }) })),
  };
}

function describe({ valid, errors, warnings, entities, files }: ReturnType<typeof summarize>): string {
  const lines = [...errors, ...warnings]
    .sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line)
    .map((diagnostic) => formatDiagnostic(diagnostic.file, diagnostic));
  const counts = [
    pluralize(files.length, 'file'),
    pluralize(entities.length, 'entity', 'entities'),
    pluralize(errors.length, 'error'),
    pluralize(warnings.length, 'warning'),
  ];
  return [...lines, `${valid ? 'Valid' : 'Not valid'}: ${counts.join(', ')}`].join('\n');
}

/** Shoehorn's rules forbid an id that another file has. In the other formats, a file is valid on its own. */
function withClashes(result: FileResult, definitions: DefinedNames, strict: boolean): FileResult {
  const clashes = result.entities.flatMap(({ format, line, ...identity }): Diagnostic[] => {
    const origin = format === 'shoehorn' ? { format } : undefined;
    const clash = definitions.addOrReportClash({ draft: { ...identity, origin }, file: result.file, line });
    return clash ? [{ severity: strict && origin ? 'error' : 'warning', ...clash }] : [];
  });
  return { ...result, ...toVerdict([...result.errors, ...result.warnings, ...clashes]) };
}

export async function validateFiles(names: string[], given: ValidateOptions): Promise<void> {
  const results: FileResult[] = [];
  const definitions = new DefinedNames();
  const strict = !given.lenient;
  for await (const { file, bytes, options, found } of readInputs(names)) {
    showProgress(`Checking ${file}`);
    const skipped = found ? surveyFile(bytes, options).skipped : undefined;
    if (skipped === 'not-a-manifest' || skipped === 'skeleton') continue;
    const result = {
      file,
      ...(await validateManifest(bytes, { ...options, strict, features: Object.values(features) })),
    };
    results.push(withClashes(result, definitions, strict));
  }
  showProgress('');
  if (results.length === 0)
    throw new CommandError(`No manifest was found in ${names.join(', ')}`, EXIT.notFound);

  const summary = summarize(results);
  await print(given, summary, () => describe(summary));
  if (!summary.valid) throw new CommandError('', EXIT.invalidInput);
}
