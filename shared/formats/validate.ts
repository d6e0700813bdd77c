import type { Diagnostic, ManifestValidation } from '../../schemas/manifest-api.ts';
import { loadParts, type Feature } from '../platform/feature.ts';
import type { ReadOptions } from './includes.ts';
import { readManifest, type ManifestFile } from './read.ts';

/** Checks a kind of file that is not a manifest. */
export interface FileChecker {
  kind: ManifestFile['skipped'];
  read(content: string | Uint8Array, options: ReadOptions): { diagnostics: Diagnostic[] };
}

declare module '../platform/feature.ts' {
  interface FeatureParts {
    fileChecker: FileChecker;
  }
}

export interface ValidateOptions extends ReadOptions {
  /** Those that check other kinds of file, such as molds. */
  features?: readonly Feature[];
}

export const aboutFile = (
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

const asWarning = (diagnostic: Diagnostic): Diagnostic => ({ ...diagnostic, severity: 'warning' });

/** Somebody who hands in a file wants to know why nothing came of it, though a crawl passes over it in silence. */
function explainSkip({ skipped, diagnostics }: ManifestFile): Diagnostic[] {
  if (skipped === 'skeleton') {
    const message = 'The file is an unrendered skeleton: it still has template expressions, and is skipped';
    return [aboutFile('warning', message)];
  }
  if (skipped !== 'not-a-manifest')
    return [aboutFile('warning', `The file is a ${skipped}, not a catalog manifest`)];
  return diagnostics.length
    ? diagnostics
    : [aboutFile('error', 'The file is empty', 'Describe at least one entity.')];
}

/** How an `expected` manifest's diagnostics bear on its import. Unless strict, only what costs an entity is an error. */
export function diagnosticsOf(file: ManifestFile, strict: boolean): Diagnostic[] {
  if (file.skipped) return explainSkip(file);
  if (strict) return file.diagnostics;
  const tolerated = new Set(file.entities.flatMap((entity) => entity.diagnostics));
  return file.diagnostics.map((diagnostic) =>
    tolerated.has(diagnostic) ? asWarning(diagnostic) : diagnostic,
  );
}

export function verdictOf(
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
  { features = [], ...options }: ValidateOptions = {},
): Promise<ManifestValidation> {
  const { strict = true } = options;
  const file = await readManifest(content, { ...options, strict, expected: true });
  const checker = (await loadParts(features, 'fileChecker')).find(({ kind }) => kind === file.skipped);
  return {
    ...verdictOf(checker?.read(content, options).diagnostics ?? diagnosticsOf(file, strict)),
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
