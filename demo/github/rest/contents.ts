import { posix } from 'node:path';
import { Type, type Static } from '@sinclair/typebox';
import { Hono } from 'hono';
import { bodyOf, needs, wantsMedia, type Call, type Env } from '../context.ts';
import { found, GitHubError } from '../errors.ts';
import { gitCommitJson } from '../json/commits.ts';
import { apiUrl, encodePath, webUrl } from '../json/repositories.ts';
import { commitChanges } from '../state/branches.ts';
import { entryType, MODE, type Entry } from '../state/git.ts';
import { headOf, resolveCommit } from '../state/model.ts';
import { refuseIfProtected, refuseUnpermittedWorkflows, signatureBody, signatureFrom } from './pushing.ts';

const MOST_ENTRIES_LISTED = 1000;
const LARGEST_INLINE_FILE = 1024 * 1024;
const TYPES: Record<string, string> = {
  [MODE.tree]: 'dir',
  [MODE.symlink]: 'symlink',
  [MODE.submodule]: 'submodule',
};

const deleteBody = Type.Object({
  message: Type.String(),
  sha: Type.Optional(Type.String()),
  branch: Type.Optional(Type.String()),
  author: signatureBody,
  committer: signatureBody,
});
const putBody = Type.Object({
  ...deleteBody.properties,
  content: Type.String({ pattern: /^[A-Za-z0-9+/=\s]*$/.source, patternErrorMessage: 'is not valid Base64' }),
});

/** GitHub wraps base64 at 60 characters. */
export const wrappedBase64 = (content: Buffer): string =>
  content.toString('base64').replace(/.{1,60}/g, '$&\n');

export const rawResponse = (content: Buffer): Response =>
  new Response(new Uint8Array(content), {
    headers: { 'content-type': 'application/vnd.github.raw; charset=utf-8' },
  });

function entryJson(
  c: Call,
  path: string,
  entry: Entry,
  ref = c.req.query('ref') ?? c.var.repo.defaultBranch,
) {
  const { hub, repo } = c.var;
  const kind = entryType(entry);
  const url = `${apiUrl(hub, repo)}/contents/${encodePath(path)}?ref=${encodeURIComponent(ref)}`;
  const git = `${apiUrl(hub, repo)}/git/${kind}s/${entry.sha}`;
  const html = `${webUrl(hub, repo)}/${kind}/${encodePath(`${ref}/${path}`)}`;
  return {
    type: TYPES[entry.mode] ?? 'file',
    name: posix.basename(path),
    path,
    sha: entry.sha,
    size: repo.git.blobs.get(entry.sha)?.size ?? 0,
    url,
    git_url: git,
    html_url: html,
    download_url: kind === 'blob' ? `${webUrl(hub, repo)}/raw/${encodePath(`${ref}/${path}`)}` : null,
    _links: { self: url, git, html },
  };
}

function requestedTree(c: Call): string {
  const { repo } = c.var;
  if (repo.refs.size === 0) throw new GitHubError(404, 'This repository is empty.');
  const ref = c.req.query('ref') || undefined;
  return found(resolveCommit(repo, ref), `No commit found for the ref ${ref}`).tree;
}

function serve(c: Call, path: string): Response {
  const { hub, repo } = c.var;
  const tree = requestedTree(c);
  const entry = found(repo.git.entryAt(tree, path));
  const json = entryJson(c, path, entry);
  if (entry.mode === MODE.tree) {
    const listed = repo.git.entries(entry.sha).slice(0, MOST_ENTRIES_LISTED);
    return c.json(listed.map((child) => entryJson(c, posix.join(path, child.name), child)));
  }
  if (entry.mode === MODE.submodule)
    return c.json({ ...json, submodule_git_url: `${hub.url}/${json.name}.git` });
  const content = repo.git.content(entry.sha);
  if (entry.mode === MODE.symlink) {
    // GitHub answers with the target when that is a plain file of the same repository.
    const target = content.toString();
    const targetPath = posix.join(posix.dirname(path), target);
    const mode = posix.isAbsolute(target) ? undefined : repo.git.entryAt(tree, targetPath)?.mode;
    return mode && !TYPES[mode] ? serve(c, targetPath) : c.json({ ...json, target });
  }
  if (wantsMedia(c, 'raw')) return rawResponse(content);
  return content.length > LARGEST_INLINE_FILE
    ? c.json({ ...json, encoding: 'none', content: '' })
    : c.json({ ...json, encoding: 'base64', content: wrappedBase64(content) });
}

function write(c: Call, path: string, body: Static<typeof deleteBody>, content: Buffer | null): Response {
  const { hub, repo } = c.var;
  const branch = body.branch ?? repo.defaultBranch;
  if (repo.refs.size > 0) found(headOf(repo, branch), `Branch ${branch} not found`);
  refuseIfProtected(c, `heads/${branch}`, 409);
  refuseUnpermittedWorkflows(c, [path]);
  const current = repo.git.entryAt(repo.git.treeOf(headOf(repo, branch)), path);
  if (!content) found(current);
  if (current?.mode === MODE.tree) throw new GitHubError(422, `${path} is a directory`);
  if (current && !body.sha) throw new GitHubError(422, 'Invalid request.\n\n"sha" wasn\'t supplied.');
  if (current && current.sha !== body.sha) throw new GitHubError(409, `${path} does not match ${body.sha}`);
  const entry = content && { mode: current?.mode ?? MODE.file, sha: repo.git.addBlob(content) };
  const author = signatureFrom(c, body.author ?? body.committer);
  const { commit } = commitChanges(hub, repo, new Map([[path, entry]]), {
    message: body.message,
    author,
    branch,
  });
  return c.json(
    { content: entry && entryJson(c, path, entry, branch), commit: gitCommitJson(hub, repo, commit) },
    current ? 200 : 201,
  );
}

export const contentRoutes = new Hono<Env>()
  .get('/readme', needs('contents'), (c) => {
    const readme = c.var.repo.git.entries(requestedTree(c)).find(({ name }) => /^readme(\.|$)/i.test(name));
    return serve(c, found(readme).name);
  })
  .on('GET', ['/contents', '/contents/'], needs('contents'), (c) => serve(c, ''))
  .get('/contents/:path{.+}', needs('contents'), (c) => serve(c, c.req.param('path')))
  .put('/contents/:path{.+}', needs('contents'), (c) => {
    const body = bodyOf(c, putBody);
    return write(c, c.req.param('path'), body, Buffer.from(body.content, 'base64'));
  })
  .delete('/contents/:path{.+}', needs('contents'), (c) =>
    write(c, c.req.param('path'), bodyOf(c, deleteBody), null),
  );
