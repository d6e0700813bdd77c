import type { Diagnostic, OutputFormat } from '../../schemas/manifest-api.ts';
import { convertManifest } from '../../shared/formats/convert.ts';
import { surveyFile } from '../../shared/formats/survey.ts';
import { parseDocuments } from '../../shared/formats/yaml.ts';
import { PorticoError } from '../../shared/platform/errors.ts';
import { CommandError, EXIT } from '../failure.ts';
import { readInputs, type InputFile } from './inputs.ts';
import { formatDiagnostic } from './report.ts';

export interface ConvertOptions {
  to: OutputFormat;
  strict?: boolean;
  output?: string;
}

/** In a folder, a file that is no manifest is passed over, and so is one that only points to others. */
function holdsEntities({ bytes, options }: InputFile): boolean {
  const { entries, skipped } = surveyFile(bytes, options);
  return (
    !skipped && entries.some(({ document, base }) => document.getWritten([...base, 'kind']) !== 'Location')
  );
}

async function convertOne(
  { file, bytes, options }: InputFile,
  { to, strict }: ConvertOptions,
): Promise<string> {
  const report = (diagnostics: Diagnostic[]) =>
    diagnostics.forEach((each) => console.error(formatDiagnostic(file, each)));
  try {
    const { content, warnings } = await convertManifest(bytes, to, { ...options, strict });
    report(warnings);
    return content;
  } catch (error) {
    if (!(error instanceof PorticoError)) throw error;
    report(error.details as Diagnostic[]);
    throw new CommandError(`${file} was not converted, so nothing was written`, EXIT.invalidInput, {
      cause: error,
    });
  }
}

export async function convertFiles(names: string[], options: ConvertOptions): Promise<void> {
  const parts: string[] = [];
  for await (const input of readInputs(names)) {
    if (!input.found || holdsEntities(input)) parts.push(await convertOne(input, options));
  }
  if (parts.length === 0)
    throw new CommandError(`No manifest was found in ${names.join(', ')}`, EXIT.notFound);
  const toJson = () =>
    JSON.stringify(
      parts.flatMap(parseDocuments).map(({ value }) => value),
      null,
      2,
    );
  process.stdout.write(options.output === 'json' ? `${toJson()}\n` : parts.join('---\n'));
}
