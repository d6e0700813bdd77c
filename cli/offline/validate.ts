import * as features from '../../functions/features.ts';
import type { Diagnostic, ManifestValidation } from '../../schemas/manifest-api.ts';
import { plural } from '../../shared/core/plural.ts';
import { surveyFile } from '../../shared/formats/survey.ts';
import { validateManifest, verdictOf } from '../../shared/formats/validate.ts';
import { CommandFailure, EXIT } from '../failure.ts';
import { print, progress, type OutputOptions } from '../output.ts';
import { Definitions } from './definitions.ts';
import { readInputs } from './inputs.ts';
import { diagnosticLines } from './report.ts';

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
    .map((diagnostic) => diagnosticLines(diagnostic.file, diagnostic));
  const counts = [
    plural(files.length, 'file'),
    plural(entities.length, 'entity', 'entities'),
    plural(errors.length, 'error'),
    plural(warnings.length, 'warning'),
  ];
  return [...lines, `${valid ? 'Valid' : 'Not valid'}: ${counts.join(', ')}`].join('\n');
}

/** Shoehorn's rules forbid an id that another file has. In the other formats, a file is valid on its own. */
function withClashes(result: FileResult, definitions: Definitions, strict: boolean): FileResult {
  const clashes = result.entities.flatMap(({ format, line, ...identity }): Diagnostic[] => {
    const origin = format === 'shoehorn' ? { format } : undefined;
    const clash = definitions.clashOf({ draft: { ...identity, origin }, file: result.file, line });
    return clash ? [{ severity: strict && origin ? 'error' : 'warning', ...clash }] : [];
  });
  return { ...result, ...verdictOf([...result.errors, ...result.warnings, ...clashes]) };
}

export async function validate(names: string[], given: ValidateOptions): Promise<void> {
  const results: FileResult[] = [];
  const definitions = new Definitions();
  const strict = !given.lenient;
  for await (const { file, bytes, options, found } of readInputs(names)) {
    progress(`Checking ${file}`);
    const skipped = found ? surveyFile(bytes, options).skipped : undefined;
    if (skipped === 'not-a-manifest' || skipped === 'skeleton') continue;
    const result = {
      file,
      ...(await validateManifest(bytes, { ...options, strict, features: Object.values(features) })),
    };
    results.push(withClashes(result, definitions, strict));
  }
  progress('');
  if (results.length === 0)
    throw new CommandFailure(`No manifest was found in ${names.join(', ')}`, EXIT.notFound);

  const summary = summarize(results);
  await print(given, summary, () => describe(summary));
  if (!summary.valid) throw new CommandFailure('', EXIT.invalidInput);
}
