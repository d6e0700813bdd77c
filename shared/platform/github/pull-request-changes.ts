import { ignoreMissing } from '../errors.ts';
import type { GitHub } from './client.ts';
import { fetchTree } from './tree.ts';

export interface PullRequestChanges {
  head: string;
  /** Every path that it adds, changes, removes or renames from. */
  paths: string[];
  /** The commit from which it branched, which is what its changes are against. */
  fetchMergeBase: () => Promise<string>;
}

/** What a pull request changes now. Undefined unless it is open. */
export async function fetchPullRequestChanges(
  { octokit }: GitHub,
  { owner, name: repo }: { owner: string; name: string },
  pull_number: number,
): Promise<PullRequestChanges | undefined> {
  const pull = (await ignoreMissing(octokit.rest.pulls.get({ owner, repo, pull_number })))?.data;
  if (pull?.state !== 'open') return undefined;
  const files = await octokit.paginate(octokit.rest.pulls.listFiles, {
    owner,
    repo,
    pull_number,
    per_page: 100,
  });
  const basehead = `${pull.base.sha}...${pull.head.sha}`;
  return {
    head: pull.head.sha,
    paths: [
      ...new Set(
        files.flatMap(({ filename, previous_filename }) => [filename, previous_filename ?? filename]),
      ),
    ],
    fetchMergeBase: async () =>
      (await octokit.rest.repos.compareCommitsWithBasehead({ owner, repo, basehead, per_page: 1 })).data
        .merge_base_commit.sha,
  };
}

/** What `head` changes since it branched from `base`. It compares trees, since GitHub's comparison stops at 300 files. */
export async function fetchCommitChanges(
  github: GitHub,
  repository: { owner: string; name: string },
  base: string,
  head: string,
): Promise<PullRequestChanges> {
  const { owner, name: repo } = repository;
  const basehead = `${base}...${head}`;
  const { data } = await github.octokit.rest.repos.compareCommitsWithBasehead({
    owner,
    repo,
    basehead,
    per_page: 1,
  });
  const mergeBase = data.merge_base_commit.sha;
  const [before, now] = await Promise.all([
    fetchTree(github, repository, mergeBase),
    fetchTree(github, repository, head),
  ]);
  const paths = [...new Set([...now.files.keys(), ...before.files.keys()])].filter(
    (path) => before.files.get(path)?.sha !== now.files.get(path)?.sha,
  );
  return { head, paths, fetchMergeBase: () => Promise.resolve(mergeBase) };
}
