import type { Diagnostic } from '../../../schemas/manifest-api.ts';
import { pluralize } from '../../core/plural.ts';
import { formatReference } from '../../core/reference.ts';
import { toInlineCode, type CheckAnnotation, type CheckReport } from '../../platform/github/check-runs.ts';
import { pullRequestLimits } from '../../platform/limits/pull-requests.ts';
import type { BreakingRemoval } from './removals.ts';

export interface PullRequestReview {
  checked: number;
  /** How many files were over the limit, and not checked. */
  skipped: number;
  diagnostics: (Diagnostic & { path: string })[];
  removals: BreakingRemoval[];
}

export const NOTHING_TO_CHECK: CheckReport = {
  conclusion: 'success',
  title: 'Nothing to check',
  summary: 'This changes no manifest or mold.',
  annotations: [],
};

function listReferrers({ referrers }: BreakingRemoval, quote: (text: string) => string): string[] {
  const named = referrers
    .slice(0, pullRequestLimits.dependents)
    .map(
      ({ entity }) =>
        quote(formatReference(entity)) + (entity.owner_ref ? `, owned by ${quote(entity.owner_ref)}` : ''),
    );
  return referrers.length > named.length ? [...named, `and ${referrers.length - named.length} more`] : named;
}

const formatRemoval = (removal: BreakingRemoval) =>
  [
    `### ${toInlineCode(formatReference(removal.draft))} is removed or renamed`,
    'These still refer to it:',
    listReferrers(removal, toInlineCode)
      .map((line) => `- ${line}`)
      .join('\n'),
    `Entities that depend on it, directly or not: ${removal.affected}.`,
  ].join('\n\n');

const annotateRemoval = (removal: BreakingRemoval): CheckAnnotation => ({
  path: removal.path,
  line: 1,
  level: 'warning',
  message: [
    `${formatReference(removal.draft)} is removed or renamed. These still refer to it:`,
    ...listReferrers(removal, String),
  ].join('\n'),
});

export function buildCheckReport({
  checked,
  skipped,
  diagnostics,
  removals,
}: PullRequestReview): CheckReport {
  const toAnnotations = (wanted: Diagnostic['severity'], level: CheckAnnotation['level']) =>
    diagnostics
      .filter(({ severity }) => severity === wanted)
      .map(({ path, line, message, remedy }) => ({
        path,
        line,
        level,
        message: remedy ? `${message}\n${remedy}` : message,
      }));
  const errors = toAnnotations('error', 'failure');
  const warnings = [...removals.map(annotateRemoval), ...toAnnotations('warning', 'warning')];
  const annotations = [...errors, ...warnings].slice(0, pullRequestLimits.annotations);
  const unlisted = errors.length + warnings.length - annotations.length;
  const title = `${pluralize(errors.length, 'error')} and ${pluralize(warnings.length, 'warning')} in ${pluralize(checked, 'file')}`;
  return {
    conclusion: errors.length > 0 ? 'failure' : removals.length > 0 || skipped > 0 ? 'neutral' : 'success',
    title,
    summary: [
      `${title}. To check a file before pushing, run \`portico validate FILE\`.`,
      ...(unlisted > 0 ? [`${unlisted} of them are not marked on their lines.`] : []),
      ...(skipped > 0 ? [`${skipped} more files were not checked.`] : []),
      ...removals.map(formatRemoval),
    ].join('\n\n'),
    annotations,
  };
}
