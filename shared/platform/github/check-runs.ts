import { toBatches } from '../../core/batches.ts';
import type { GitHub } from './client.ts';

/** For text from anyone's files: in code, GitHub reads no Markdown, mentions nobody and makes no link. */
export const toInlineCode = (text: string): string => `\`${text.replace(/[`\s\p{Cc}]+/gu, ' ')}\``;

// GitHub's own limits.
const ANNOTATIONS_PER_REQUEST = 50;
const SUMMARY_BYTES = 65_000;

export interface CheckAnnotation {
  path: string;
  line: number;
  level: 'warning' | 'failure';
  message: string;
}

export interface CheckReport {
  conclusion: 'success' | 'neutral' | 'failure';
  title: string;
  /** Markdown. */
  summary: string;
  annotations: CheckAnnotation[];
}

export interface CheckTarget {
  owner: string;
  repo: string;
  commit: string;
  name: string;
  /** A check with this id on this commit is not written again. */
  externalId: string;
}

/** Writes a finished check run. Only a GitHub App may. */
export async function writeCheckRun(
  { octokit }: GitHub,
  target: CheckTarget,
  report: CheckReport,
): Promise<void> {
  const { owner, repo, commit, name, externalId: external_id } = target;
  const { checks } = octokit.rest;
  const { data: earlier } = await checks.listForRef({ owner, repo, ref: commit, check_name: name });
  if (earlier.check_runs.some((run) => run.external_id === external_id)) return;

  const summary = Buffer.from(report.summary).toString('utf8', 0, SUMMARY_BYTES);
  const toOutput = (annotations: CheckAnnotation[]) => ({
    title: report.title,
    summary,
    annotations: annotations.map(({ path, line, level, message }) => ({
      path,
      start_line: line,
      end_line: line,
      annotation_level: level,
      message,
    })),
  });
  const [first = [], ...rest] = toBatches(report.annotations, { count: ANNOTATIONS_PER_REQUEST });
  // The id comes with the last request, so that a run that was cut short is written afresh.
  const { data: run } = await checks.create({
    owner,
    repo,
    name,
    head_sha: commit,
    status: 'completed',
    conclusion: report.conclusion,
    output: toOutput(first),
    ...(rest.length === 0 && { external_id }),
  });
  for (const batch of rest) {
    const output = toOutput(batch);
    await checks.update({
      owner,
      repo,
      check_run_id: Number(run.id),
      output,
      ...(batch === rest.at(-1) && { external_id }),
    });
  }
}
