import { problemsOfScope, setManyProblems, type Findings, type Place } from '../catalog/problems.ts';
import { plural } from '../core/plural.ts';
import { formatFileUrl, formatRepositoryName } from '../core/repository.ts';
import { isoNow } from '../platform/clock.ts';
import { unlessMissing, upstreamFailed } from '../platform/errors.ts';
import { listTree, type Tree } from '../platform/github/tree.ts';
import { commitTime } from '../platform/github/write-branch.ts';
import { branchHead } from '../platform/github/write-commit.ts';
import { repositoryNamed } from '../platform/github/write-repository.ts';
import { applyPull, type Taken } from './apply-pull.ts';
import type { Ledger } from './ledger.ts';
import { planPull } from './plan-pull.ts';
import { firstError, readChangedFiles, type FileReading } from './read-files.ts';
import { saveSession, type Session } from './session.ts';
import { heldNotice, syncStates, targetId, type Deletions, type SyncState } from './state.ts';
import { GONE } from './version.ts';
import { webUrlOf } from './web-url.ts';

const PROBLEM_SCOPE = 'gitops';
const ERRORS_IN_SUMMARY = 3;
const ERROR_LENGTH = 300;
const TRUNCATED = 'GitHub’s listing of the repository was cut short, so nothing was deleted or pushed';

interface PullOptions {
  byHand: boolean;
  deletions: Deletions;
}

/** Notes in the ledger and the readings what became of each change. */
function noteOutcomes({ files, restored }: Ledger, readings: FileReading[], taken: Taken[]): void {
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
    const [error, tracked] = [firstError(reading), files.get(reading.file.path)];
    if (error && tracked) {
      tracked.error = `${error.line ? `line ${error.line}: ` : ''}${error.message}`.slice(0, ERROR_LENGTH);
    }
  }
}

async function reportProblems({ ctx, settings, target, ledger }: Session, readings: FileReading[]) {
  const places = new Map<string | undefined, Findings | null>();
  const read = new Set(readings.map(({ file }) => file.path));
  for (const { path = '' } of await problemsOfScope(ctx, PROBLEM_SCOPE)) {
    if (read.has(path) || !ledger.files.has(path)) places.set(path, null);
  }
  for (const { file, findings } of readings.filter(({ findings }) => findings.length > 0)) {
    const url = formatFileUrl({ html_url: webUrlOf(ctx, settings) }, file.path, { ref: target.branch });
    places.set(file.path, {
      repo: formatRepositoryName(target),
      problems: findings.map((each) => ({ ...each, url })),
    });
  }
  await setManyProblems(
    ctx,
    [...places].map(([path, findings]): [Place, Findings | null] => [
      { scope: PROBLEM_SCOPE, path },
      findings,
    ]),
  );
}

function brokenFiles({ files }: Ledger): string | undefined {
  const errors = [...files].flatMap(([path, { error }]) => (error ? `${path}, ${error}` : []));
  if (errors.length === 0) return undefined;
  const first = errors.slice(0, ERRORS_IN_SUMMARY).join('; ');
  const more = errors.length > ERRORS_IN_SUMMARY ? `; and ${errors.length - ERRORS_IN_SUMMARY} more` : '';
  return `${plural(errors.length, 'file')} could not be applied: ${first}${more}`;
}

function summaryOf(taken: Taken[]): string {
  const counts = (['created', 'updated', 'deleted'] as const).flatMap((wanted) => {
    const { length } = taken.filter(({ outcome }) => outcome === wanted);
    return length > 0 ? `${length} ${wanted}` : [];
  });
  return counts.length > 0 ? `Pulled: ${counts.join(', ')}` : 'Pulled: no changes';
}

function noteUnfinished({ ctx, target }: Session, unfinished: SyncState['unfinished']): Promise<void> {
  const id = targetId(target);
  return ctx.store.transaction(async (tx) =>
    tx.put(syncStates, id, { ...(await tx.get(syncStates, id)), unfinished }),
  );
}

async function pullCommit(session: Session, head: string | undefined, { byHand, deletions }: PullOptions) {
  const { github, target, state, ledger } = session;
  const repository = { owner: target.owner, name: target.repo };
  const tree: Tree = head ? await listTree(github, repository, head) : { files: new Map(), complete: true };
  const commitAt = head && (await commitTime(github, target, head));
  const readings = await readChangedFiles(session, tree);
  const incoming = planPull(ledger, tree, readings, deletions);
  if (head && incoming.length > 0) await noteUnfinished(session, { commit: head, deletions });
  const taken = await applyPull(session, incoming, head);
  noteOutcomes(ledger, readings, taken);
  await reportProblems(session, readings);

  const problem = brokenFiles(ledger);
  const held = deletions === 'hold' ? undefined : heldNotice(ledger.held.size);
  const changed = new Set(
    taken.filter(({ outcome }) => outcome !== 'unchanged').map(({ incoming }) => incoming.path),
  );
  const hasNewTrouble = (problem && problem !== state.problem) || (held && ledger.held.size !== state.held);
  const isNews = (byHand && deletions !== 'hold') || changed.size > 0 || hasNewTrouble;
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
    isNews
      ? { direction: 'pull', commit: head, message: summaryOf(taken), files: changed.size, error }
      : undefined,
  );
  if (!tree.complete) throw upstreamFailed(TRUNCATED);
}

/** Undefined while there is no such branch. */
async function headOf({ github, target, settings }: Session): Promise<string | undefined> {
  const head = await branchHead(github, target, target.branch);
  if (head || (await repositoryNamed(github, target))) return head;
  const credentials = settings.token ? 'gitops.token' : 'the credentials under github';
  throw upstreamFailed(
    `The repository ${formatRepositoryName(target)} does not exist, or ${credentials} cannot see it. Create it, or correct gitops.repository.`,
  );
}

/** Takes over what has changed in Git. Afterwards `state.commit` is the branch's head, if there is a branch. */
export async function pull(session: Session, options: PullOptions): Promise<void> {
  const { ctx, state } = session;
  const { unfinished } = state;
  const head = await headOf(session);
  state.pulled_at = isoNow(ctx.clock);
  // A commit that takes back what an interrupted pull applied would look like no change, so that pull is finished first.
  // A full sync compares every entity anyway, and so is the way past a pull that can never be finished.
  if (unfinished && unfinished.commit !== head && options.deletions !== 'hold') {
    await unlessMissing(
      pullCommit(session, unfinished.commit, { byHand: false, deletions: unfinished.deletions }),
    );
  }
  if (!head || head !== state.commit || state.unfinished || options.byHand)
    await pullCommit(session, head, options);
}
