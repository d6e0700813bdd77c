import {
  loadScopeProblems,
  setManyProblems,
  type ProblemPlace,
  type SourceFindings,
} from '../../catalog/problems.ts';
import { pluralize } from '../../core/plural.ts';
import { formatFileUrl, formatRepositoryName } from '../../core/repository.ts';
import { getIsoNow } from '../../platform/clock.ts';
import { ignoreMissing, upstreamFailed } from '../../platform/errors.ts';
import { fetchTree, type RepositoryTree } from '../../platform/github/tree.ts';
import { fetchCommitTime } from '../../platform/github/write-branch.ts';
import { fetchBranchHead } from '../../platform/github/write-commit.ts';
import { fetchByCurrentName } from '../../platform/github/write-repository.ts';
import { toWebUrl } from '../target.ts';
import { applyPull, type AppliedChange } from './apply-pull.ts';
import type { GitOpsLedger } from './ledger.ts';
import { planPull } from './plan-pull.ts';
import { fetchChangedFiles, findFirstError, type PulledFile } from './read-files.ts';
import { saveSession, type SyncSession } from './session.ts';
import { assertCurrent } from './stale-read.ts';
import { describeHeld, syncStates, toTargetId, type DeletionPolicy, type GitOpsState } from './state.ts';
import { GONE } from './version.ts';

const PROBLEM_SCOPE = 'gitops';
const ERRORS_IN_SUMMARY = 3;
const ERROR_LENGTH = 300;
const TRUNCATED = 'GitHub’s listing of the repository was cut short, so nothing was deleted or pushed';

interface PullOptions {
  byHand: boolean;
  deletions: DeletionPolicy;
}

/** Notes in the ledger and the readings what became of each change. */
function applyOutcomes(
  { files, restored }: GitOpsLedger,
  readings: PulledFile[],
  taken: AppliedChange[],
): void {
  const byPath = new Map(readings.map((reading) => [reading.file.path, reading]));
  for (const { incoming, refusal, overruled = [], isRestored } of taken) {
    const { key, path, line, base, draft } = incoming;
    const [findings, tracked] = [byPath.get(path)?.findings, files.get(path)];
    if (isRestored) restored.set(key, true);
    if (!draft) restored.delete(key);
    for (const reason of overruled) {
      const message = `${reason}, so this file’s value is not used`;
      findings?.push({ severity: 'warning', line, message, remedy: 'Change it there.' });
    }
    if (!refusal || !tracked) continue;
    findings?.push({ severity: 'error', line, message: refusal });
    if (base === GONE) delete tracked.entities[key];
    else tracked.entities[key] = base;
  }
  for (const reading of readings) {
    const [error, tracked] = [findFirstError(reading), files.get(reading.file.path)];
    if (error && tracked) {
      tracked.error = `${error.line ? `line ${error.line}: ` : ''}${error.message}`.slice(0, ERROR_LENGTH);
    }
  }
}

async function reportProblems({ ctx, settings, target, ledger }: SyncSession, readings: PulledFile[]) {
  const places = new Map<string | undefined, SourceFindings | null>();
  const read = new Set(readings.map(({ file }) => file.path));
  for (const { path = '' } of await loadScopeProblems(ctx, PROBLEM_SCOPE)) {
    if (read.has(path) || !ledger.files.has(path)) places.set(path, null);
  }
  for (const { file, findings } of readings.filter(({ findings }) => findings.length > 0)) {
    const url = formatFileUrl({ html_url: toWebUrl(ctx, settings) }, file.path, { ref: target.branch });
    places.set(file.path, {
      repo: formatRepositoryName(target),
      problems: findings.map((each) => ({ ...each, url })),
    });
  }
  await setManyProblems(
    ctx,
    [...places].map(([path, findings]): [ProblemPlace, SourceFindings | null] => [
      { scope: PROBLEM_SCOPE, path },
      findings,
    ]),
  );
}

function describeBrokenFiles({ files }: GitOpsLedger): string | undefined {
  const errors = [...files].flatMap(([path, { error }]) => (error ? `${path}, ${error}` : []));
  if (errors.length === 0) return undefined;
  const first = errors.slice(0, ERRORS_IN_SUMMARY).join('; ');
  const more = errors.length > ERRORS_IN_SUMMARY ? `; and ${errors.length - ERRORS_IN_SUMMARY} more` : '';
  return `${pluralize(errors.length, 'file')} could not be applied: ${first}${more}`;
}

function describePull(taken: AppliedChange[]): string {
  const counts = (['created', 'updated', 'deleted'] as const).flatMap((wanted) => {
    const { length } = taken.filter(({ outcome }) => outcome === wanted);
    return length > 0 ? `${length} ${wanted}` : [];
  });
  return counts.length > 0 ? `Pulled: ${counts.join(', ')}` : 'Pulled: no changes';
}

function saveUnfinished({ ctx, target }: SyncSession, unfinished: GitOpsState['unfinished']): Promise<void> {
  const id = toTargetId(target);
  return ctx.store.transaction(async (tx) =>
    tx.put(syncStates, id, { ...(await tx.get(syncStates, id)), unfinished }),
  );
}

async function pullCommit(
  session: SyncSession,
  head: string | undefined,
  { byHand, deletions }: PullOptions,
) {
  const { ctx, github, target, state, ledger } = session;
  const repository = { owner: target.owner, name: target.repo };
  const tree: RepositoryTree = head
    ? await fetchTree(github, repository, head)
    : { files: new Map(), complete: true };
  const commitAt = head && (await fetchCommitTime(github, target, head));
  const readings = await fetchChangedFiles(session, tree);
  const incoming = planPull(ledger, tree, readings, deletions);
  if (head && incoming.length > 0) await saveUnfinished(session, { commit: head, deletions });
  const taken = await applyPull(session, incoming, head);
  applyOutcomes(ledger, readings, taken);
  await reportProblems(session, readings);

  const problem = describeBrokenFiles(ledger);
  const held = deletions === 'hold' ? undefined : describeHeld(ledger.held.size);
  const changed = new Set(
    taken.filter(({ outcome }) => outcome !== 'unchanged').map(({ incoming }) => incoming.path),
  );
  const hasNewError = (problem && problem !== state.problem) || (held && ledger.held.size !== state.held);
  const isNotable = (byHand && deletions !== 'hold') || changed.size > 0 || hasNewError;
  if (head && head !== state.commit) state.seen = { commit: head, at: ctx.clock.now() };
  Object.assign(state, {
    commit: tree.complete ? head : undefined,
    commit_at: commitAt,
    unfinished: undefined,
    problem,
    held: ledger.held.size,
  });
  const error = [held, problem].filter(Boolean).join(' ');
  await saveSession(
    session,
    isNotable
      ? { direction: 'pull', commit: head, message: describePull(taken), files: changed.size, error }
      : undefined,
  );
  if (!tree.complete) throw upstreamFailed(TRUNCATED);
}

/** Undefined while there is no such branch. */
async function fetchHead({ github, target, settings }: SyncSession): Promise<string | undefined> {
  const head = await fetchBranchHead(github, target, target.branch);
  if (head || (await fetchByCurrentName(github, target))) return head;
  const credentials = settings.token ? 'gitops.token' : 'the credentials under github';
  throw upstreamFailed(
    `The repository ${formatRepositoryName(target)} does not exist, or ${credentials} cannot see it. Create it, or correct gitops.repository.`,
  );
}

/** Applies Git's changes to the catalog. Afterwards `state.commit` is the branch's head, if it has one. */
export async function pullChanges(session: SyncSession, options: PullOptions): Promise<void> {
  const { ctx, state } = session;
  const { unfinished } = state;
  const head = await fetchHead(session);
  state.pulled_at = getIsoNow(ctx.clock);
  // A commit that takes back what an interrupted pull applied would look like no change, so that pull is finished first.
  // A full sync compares every entity anyway, and so is the way past a pull that can never be finished.
  if (unfinished && unfinished.commit !== head && options.deletions !== 'hold') {
    await ignoreMissing(
      pullCommit(session, unfinished.commit, { byHand: false, deletions: unfinished.deletions }),
    );
  }
  if (head) await assertCurrent(session, head, state.seen);
  if (!head || head !== state.commit || state.unfinished || options.byHand)
    await pullCommit(session, head, options);
}
