import type { Diagnostic, ManifestValidation } from '../../schemas/manifest-api.ts';
import { loadParts, type Feature } from '../platform/feature.ts';
import type { ManifestReadOptions } from './includes.ts';
import { readManifest, type ManifestFile } from './read.ts';

/** Checks a kind of file that is not a manifest. */
export interface FileChecker {
  kind: ManifestFile['skipped'];
  read(content: string | Uint8Array, options: ManifestReadOptions): { diagnostics: Diagnostic[] };
}

declare module '../platform/feature.ts' {
  interface FeatureParts {
    fileChecker: FileChecker;
  }
}

export interface ManifestValidateOptions extends ManifestReadOptions {
  /** Those that check other kinds of file, such as molds. */
  features?: readonly Feature[];
}

export const createFileDiagnostic = (
  severity: Diagnostic['severity'],
  message: string,
  remedy?: string,
): Diagnostic => ({
  severity,
  field: '',
  message,
  line: 1,
  column: 1,
  ...(remedy && { remedy }),
});

const toWarning = (diagnostic: Diagnostic): Diagnostic => ({ ...diagnostic, severity: 'warning' });

/** A crawl skips such a file silently, but someone who submits one needs to be told why. */
function explainSkip({ skipped, diagnostics }: ManifestFile): Diagnostic[] {
  if (skipped === 'skeleton') {
    const message = 'The file is an unrendered skeleton: it still has template expressions, and is skipped';
    return [createFileDiagnostic('warning', message)];
  }
  if (skipped !== 'not-a-manifest')
    return [createFileDiagnostic('warning', `The file is a ${skipped}, not a catalog manifest`)];
  return diagnostics.length
    ? diagnostics
    : [createFileDiagnostic('error', 'The file is empty', 'Describe at least one entity.')];
}

/** The diagnostics of a submitted manifest. Unless strict, an error that loses no entity becomes a warning. */
export function listDiagnostics(file: ManifestFile, strict: boolean): Diagnostic[] {
  if (file.skipped) return explainSkip(file);
  if (strict) return file.diagnostics;
  const tolerated = new Set(file.entities.flatMap((entity) => entity.diagnostics));
  return file.diagnostics.map((diagnostic) =>
    tolerated.has(diagnostic) ? toWarning(diagnostic) : diagnostic,
  );
}

export function toVerdict(
  diagnostics: Diagnostic[],
): Pick<ManifestValidation, 'valid' | 'errors' | 'warnings'> {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  return {
    valid: errors.length === 0,
    errors,
    warnings: diagnostics.filter(({ severity }) => severity === 'warning'),
  };
}

/** Checks a manifest of any format, a mold or a scorecard. Unlike `readManifest`, it is strict unless told otherwise. */
export async function validateManifest(
  content: string | Uint8Array,
  { features = [], ...options }: ManifestValidateOptions = {},
): Promise<ManifestValidation> {
  const { strict = true } = options;
  const file = await readManifest(content, { ...options, strict, expected: true });
  const checker = (await loadParts(features, 'fileChecker')).find(({ kind }) => kind === file.skipped);
  return {
    ...toVerdict(checker?.read(content, options).diagnostics ?? listDiagnostics(file, strict)),
    entities: file.entities.map(({ draft: { kind, namespace, name, origin }, line }) => ({
      kind,
      namespace,
      name,
      line,
      format: origin?.format ?? 'portico',
    })),
    ...(file.skipped && { skipped: file.skipped }),
  };
}
