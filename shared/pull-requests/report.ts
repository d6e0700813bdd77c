import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { plural } from '../core/plural.ts';
import { formatReference } from '../core/reference.ts';
import type { Annotation, CheckReport } from '../platform/github/check-runs.ts';
import { asCode } from '../platform/github/markdown.ts';
import { pullRequestLimits } from '../platform/limits/pull-requests.ts';
import type { Removal } from './removals.ts';

export interface Review {
  checked: number;
  /** Files left unchecked for their number. */
  skipped: number;
  diagnostics: (Diagnostic & { path: string })[];
  removals: Removal[];
}

function referrerList({ referrers }: Removal, quote: (text: string) => string): string[] {
  const named = referrers
    .slice(0, pullRequestLimits.dependents)
    .map(
      ({ entity }) =>
        quote(formatReference(entity)) + (entity.owner_ref ? `, owned by ${quote(entity.owner_ref)}` : ''),
    );
  return referrers.length > named.length ? [...named, `and ${referrers.length - named.length} more`] : named;
}

const removalSection = (removal: Removal) =>
  [
    `### ${asCode(formatReference(removal.draft))} is removed or renamed`,
    'These still refer to it:',
    referrerList(removal, asCode)
      .map((line) => `- ${line}`)
      .join('\n'),
    `Entities that depend on it, directly or not: ${removal.affected}.`,
  ].join('\n\n');

const removalAnnotation = (removal: Removal): Annotation => ({
  path: removal.path,
  line: 1,
  level: 'warning',
  message: [
    `${formatReference(removal.draft)} is removed or renamed. These still refer to it:`,
    ...referrerList(removal, String),
  ].join('\n'),
});

export function reportOf({ checked, skipped, diagnostics, removals }: Review): CheckReport {
  const annotationsOf = (wanted: Diagnostic['severity'], level: Annotation['level']) =>
    diagnostics
      .filter(({ severity }) => severity === wanted)
      .map(({ path, line, message, remedy }) => ({
        path,
        line,
        level,
        message: remedy ? `${message}\n${remedy}` : message,
      }));
  const errors = annotationsOf('error', 'failure');
  const warnings = [...removals.map(removalAnnotation), ...annotationsOf('warning', 'warning')];
  const annotations = [...errors, ...warnings].slice(0, pullRequestLimits.annotations);
  const unlisted = errors.length + warnings.length - annotations.length;
  const title = `${plural(errors.length, 'error')} and ${plural(warnings.length, 'warning')} in ${plural(checked, 'file')}`;
  return {
    conclusion: errors.length > 0 ? 'failure' : removals.length > 0 || skipped > 0 ? 'neutral' : 'success',
    title,
    summary: [
      `${title}. To check a file before pushing, run \`portico validate FILE\`.`,
      ...(unlisted > 0 ? [`${unlisted} of them are not marked on their lines.`] : []),
      ...(skipped > 0 ? [`${skipped} more files were not checked.`] : []),
      ...removals.map(removalSection),
    ].join('\n\n'),
    annotations,
  };
}
