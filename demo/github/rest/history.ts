import { Hono } from 'hono';
import { needs, pageOf, wantsMedia, type Call, type Env } from '../context.ts';
import { found } from '../errors.ts';
import { changedFilesJson, commitJson } from '../json/commits.ts';
import { apiUrl, encodePath, webUrl } from '../json/repositories.ts';
import { sameEntry, type Commit } from '../state/git.ts';
import { branchesOf, headOf, resolveCommit, type Repository } from '../state/model.ts';
import { refuseIfEmpty } from './pushing.ts';

const MOST_FILES_LISTED = 300;
const MOST_COMMITS_COMPARED = 250;

const touches = ({ git }: Repository, commit: Commit, path: string) =>
  !sameEntry(git.entryAt(commit.tree, path), git.entryAt(git.treeOf(commit.parents[0]), path));

function branchJson(c: Call, name: string, sha: string) {
  const { hub, repo } = c.var;
  const self = `${apiUrl(hub, repo)}/branches/${encodePath(name)}`;
  const isProtected = repo.protectedBranches.includes(name);
  return {
    name,
    commit: commitJson(hub, repo, found(repo.git.commits.get(sha))),
    protected: isProtected,
    protection: { enabled: isProtected },
    protection_url: `${self}/protection`,
    _links: { self, html: `${webUrl(hub, repo)}/tree/${encodePath(name)}` },
  };
}

export const historyRoutes = new Hono<Env>()
  .get('/branches', needs('contents'), (c) =>
    c.json(pageOf(c, branchesOf(c.var.repo)).map(([name, sha]) => branchJson(c, name, sha))),
  )
  .get('/branches/:name{.+}', needs('contents'), (c) => {
    const name = c.req.param('name');
    return c.json(branchJson(c, name, found(headOf(c.var.repo, name), 'Branch not found')));
  })
  .get('/commits', needs('contents'), (c) => {
    const { hub, repo } = c.var;
    refuseIfEmpty(c);
    const { sha, path } = c.req.query();
    const commits = repo.git.history(found(resolveCommit(repo, sha)).sha);
    const listed = path ? commits.filter((commit) => touches(repo, commit, path)) : commits;
    return c.json(pageOf(c, listed).map((commit) => commitJson(hub, repo, commit)));
  })
  .get('/commits/:ref{.+}', needs('contents'), (c) => {
    const { hub, repo } = c.var;
    refuseIfEmpty(c);
    const ref = c.req.param('ref');
    const commit = found(resolveCommit(repo, ref), `No commit found for SHA: ${ref}`, 422);
    if (wantsMedia(c, 'sha')) return c.text(commit.sha);
    const files = pageOf(
      c,
      changedFilesJson(hub, repo, repo.git.changedBy(commit), commit.sha),
      MOST_FILES_LISTED,
    );
    return c.json({ ...commitJson(hub, repo, commit), files });
  })
  .get('/compare/:range{.+}', needs('contents'), (c) => {
    const { hub, repo } = c.var;
    const range = c.req.param('range');
    const [from, to] = range.split('...');
    const [base, head] = [found(resolveCommit(repo, from)), found(resolveCommit(repo, to ?? ''))];
    const mergeBase = found(
      repo.git.mergeBase(base.sha, head.sha),
      `No common ancestor between ${from} and ${to}.`,
    );
    const ahead = repo.git.between(base.sha, head.sha);
    const behind = repo.git.between(head.sha, base.sha).length;
    const web = `${webUrl(hub, repo)}/compare/${encodePath(range)}`;
    return c.json({
      url: `${apiUrl(hub, repo)}/compare/${encodePath(range)}`,
      html_url: web,
      permalink_url: web,
      diff_url: `${web}.diff`,
      patch_url: `${web}.patch`,
      base_commit: commitJson(hub, repo, base),
      merge_base_commit: commitJson(hub, repo, mergeBase),
      status: ahead.length ? (behind ? 'diverged' : 'ahead') : behind ? 'behind' : 'identical',
      ahead_by: ahead.length,
      behind_by: behind,
      total_commits: ahead.length,
      commits: pageOf(c, ahead, MOST_COMMITS_COMPARED).map((commit) => commitJson(hub, repo, commit)),
      files: changedFilesJson(hub, repo, repo.git.diff(mergeBase.tree, head.tree), head.sha).slice(
        0,
        MOST_FILES_LISTED,
      ),
    });
  });
