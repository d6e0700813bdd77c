import { Hono } from 'hono';
import { paginate, wantsMedia, withPermission, type HubCall, type HubEnv } from '../context.ts';
import { orThrow } from '../errors.ts';
import { toCommitJson, toFilesJson } from '../json/commits.ts';
import { encodePath, toApiUrl, toWebUrl } from '../json/repositories.ts';
import { isSameEntry, type GitCommit } from '../state/git.ts';
import { findHead, listBranches, resolveCommit, type HubRepo } from '../state/model.ts';
import { assertNotEmpty } from './pushing.ts';

const MOST_FILES_LISTED = 300;
const MOST_COMMITS_COMPARED = 250;

const touches = ({ git }: HubRepo, commit: GitCommit, path: string) =>
  !isSameEntry(git.findEntry(commit.tree, path), git.findEntry(git.getTree(commit.parents[0]), path));

function toBranchJson(c: HubCall, name: string, sha: string) {
  const { hub, repo } = c.var;
  const self = `${toApiUrl(hub, repo)}/branches/${encodePath(name)}`;
  const isProtected = repo.protectedBranches.includes(name);
  return {
    name,
    commit: toCommitJson(hub, repo, orThrow(repo.git.commits.get(sha))),
    protected: isProtected,
    protection: { enabled: isProtected },
    protection_url: `${self}/protection`,
    _links: { self, html: `${toWebUrl(hub, repo)}/tree/${encodePath(name)}` },
  };
}

export const historyRoutes = new Hono<HubEnv>()
  .get('/branches', withPermission('contents'), (c) =>
    c.json(paginate(c, listBranches(c.var.repo)).map(([name, sha]) => toBranchJson(c, name, sha))),
  )
  .get('/branches/:name{.+}', withPermission('contents'), (c) => {
    const name = c.req.param('name');
    return c.json(toBranchJson(c, name, orThrow(findHead(c.var.repo, name), 'Branch not found')));
  })
  .get('/commits', withPermission('contents'), (c) => {
    const { hub, repo } = c.var;
    assertNotEmpty(c);
    const { sha, path } = c.req.query();
    const commits = repo.git.history(orThrow(resolveCommit(repo, sha)).sha);
    const listed = path ? commits.filter((commit) => touches(repo, commit, path)) : commits;
    return c.json(paginate(c, listed).map((commit) => toCommitJson(hub, repo, commit)));
  })
  .get('/commits/:ref{.+}', withPermission('contents'), (c) => {
    const { hub, repo } = c.var;
    assertNotEmpty(c);
    const ref = c.req.param('ref');
    const commit = orThrow(resolveCommit(repo, ref), `No commit found for SHA: ${ref}`, 422);
    if (wantsMedia(c, 'sha')) return c.text(commit.sha);
    const files = paginate(
      c,
      toFilesJson(hub, repo, repo.git.diffCommit(commit), commit.sha),
      MOST_FILES_LISTED,
    );
    return c.json({ ...toCommitJson(hub, repo, commit), files });
  })
  .get('/compare/:range{.+}', withPermission('contents'), (c) => {
    const { hub, repo } = c.var;
    const range = c.req.param('range');
    const [from, to] = range.split('...');
    const [base, head] = [orThrow(resolveCommit(repo, from)), orThrow(resolveCommit(repo, to ?? ''))];
    const mergeBase = orThrow(
      repo.git.mergeBase(base.sha, head.sha),
      `No common ancestor between ${from} and ${to}.`,
    );
    const ahead = repo.git.listBetween(base.sha, head.sha);
    const behind = repo.git.listBetween(head.sha, base.sha).length;
    const web = `${toWebUrl(hub, repo)}/compare/${encodePath(range)}`;
    return c.json({
      url: `${toApiUrl(hub, repo)}/compare/${encodePath(range)}`,
      html_url: web,
      permalink_url: web,
      diff_url: `${web}.diff`,
      patch_url: `${web}.patch`,
      base_commit: toCommitJson(hub, repo, base),
      merge_base_commit: toCommitJson(hub, repo, mergeBase),
      status: ahead.length ? (behind ? 'diverged' : 'ahead') : behind ? 'behind' : 'identical',
      ahead_by: ahead.length,
      behind_by: behind,
      total_commits: ahead.length,
      commits: paginate(c, ahead, MOST_COMMITS_COMPARED).map((commit) => toCommitJson(hub, repo, commit)),
      files: toFilesJson(hub, repo, repo.git.diff(mergeBase.tree, head.tree), head.sha).slice(
        0,
        MOST_FILES_LISTED,
      ),
    });
  });
