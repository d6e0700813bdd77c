import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { sanitize } from '../output.ts';

/** `file:line:column: severity: message`, which editors and CI logs turn into a link. */
export function formatDiagnostic(
  file: string,
  { line, column, severity, message, remedy }: Diagnostic,
): string {
  return [`${file}:${line}:${column}: ${severity}: ${message}`, ...(remedy ? [`    ${remedy}`] : [])]
    .map(sanitize)
    .join('\n');
}
