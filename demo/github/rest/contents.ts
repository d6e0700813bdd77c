import { posix } from 'node:path';
import { Type, type Static } from '@sinclair/typebox';
import { Hono } from 'hono';
import { parseBody, wantsMedia, withPermission, type HubCall, type HubEnv } from '../context.ts';
import { HubError, orThrow } from '../errors.ts';
import { toGitCommitJson } from '../json/commits.ts';
import { encodePath, toApiUrl, toWebUrl } from '../json/repositories.ts';
import { commitChanges } from '../state/branches.ts';
import { getEntryType, MODE, type GitEntry } from '../state/git.ts';
import { findHead, resolveCommit } from '../state/model.ts';
import { assertUnprotected, assertWorkflowAccess, parseSignature, signatureBody } from './pushing.ts';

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
export const toWrappedBase64 = (content: Buffer): string =>
  content.toString('base64').replace(/.{1,60}/g, '$&\n');

export const toRawResponse = (content: Buffer): Response =>
  new Response(new Uint8Array(content), {
    headers: { 'content-type': 'application/vnd.github.raw; charset=utf-8' },
  });

function toEntryJson(
  c: HubCall,
  path: string,
  entry: GitEntry,
  ref = c.req.query('ref') ?? c.var.repo.defaultBranch,
) {
  const { hub, repo } = c.var;
  const kind = getEntryType(entry);
  const url = `${toApiUrl(hub, repo)}/contents/${encodePath(path)}?ref=${encodeURIComponent(ref)}`;
  const git = `${toApiUrl(hub, repo)}/git/${kind}s/${entry.sha}`;
  const html = `${toWebUrl(hub, repo)}/${kind}/${encodePath(`${ref}/${path}`)}`;
  return {
    type: TYPES[entry.mode] ?? 'file',
    name: posix.basename(path),
    path,
    sha: entry.sha,
    size: repo.git.blobs.get(entry.sha)?.size ?? 0,
    url,
    git_url: git,
    html_url: html,
    download_url: kind === 'blob' ? `${toWebUrl(hub, repo)}/raw/${encodePath(`${ref}/${path}`)}` : null,
    _links: { self: url, git, html },
  };
}

function requireTree(c: HubCall): string {
  const { repo } = c.var;
  if (repo.refs.size === 0) throw new HubError(404, 'This repository is empty.');
  const ref = c.req.query('ref') || undefined;
  return orThrow(resolveCommit(repo, ref), `No commit found for the ref ${ref}`).tree;
}

function serve(c: HubCall, path: string): Response {
  const { hub, repo } = c.var;
  const tree = requireTree(c);
  const entry = orThrow(repo.git.findEntry(tree, path));
  const json = toEntryJson(c, path, entry);
  if (entry.mode === MODE.tree) {
    const listed = repo.git.entries(entry.sha).slice(0, MOST_ENTRIES_LISTED);
    return c.json(listed.map((child) => toEntryJson(c, posix.join(path, child.name), child)));
  }
  if (entry.mode === MODE.submodule)
    return c.json({ ...json, submodule_git_url: `${hub.url}/${json.name}.git` });
  const content = repo.git.content(entry.sha);
  if (entry.mode === MODE.symlink) {
    // GitHub answers with the target when that is a plain file of the same repository.
    const target = content.toString();
    const targetPath = posix.join(posix.dirname(path), target);
    const mode = posix.isAbsolute(target) ? undefined : repo.git.findEntry(tree, targetPath)?.mode;
    return mode && !TYPES[mode] ? serve(c, targetPath) : c.json({ ...json, target });
  }
  if (wantsMedia(c, 'raw')) return toRawResponse(content);
  return content.length > LARGEST_INLINE_FILE
    ? c.json({ ...json, encoding: 'none', content: '' })
    : c.json({ ...json, encoding: 'base64', content: toWrappedBase64(content) });
}

function write(c: HubCall, path: string, body: Static<typeof deleteBody>, content: Buffer | null): Response {
  const { hub, repo } = c.var;
  const branch = body.branch ?? repo.defaultBranch;
  if (repo.refs.size > 0) orThrow(findHead(repo, branch), `Branch ${branch} not found`);
  assertUnprotected(c, `heads/${branch}`, 409);
  assertWorkflowAccess(c, [path]);
  const current = repo.git.findEntry(repo.git.getTree(findHead(repo, branch)), path);
  if (!content) orThrow(current);
  if (current?.mode === MODE.tree) throw new HubError(422, `${path} is a directory`);
  if (current && !body.sha) throw new HubError(422, 'Invalid request.\n\n"sha" wasn\'t supplied.');
  if (current && current.sha !== body.sha) throw new HubError(409, `${path} does not match ${body.sha}`);
  const entry = content && { mode: current?.mode ?? MODE.file, sha: repo.git.addBlob(content) };
  const author = parseSignature(c, body.author ?? body.committer);
  const { commit } = commitChanges(hub, repo, new Map([[path, entry]]), {
    message: body.message,
    author,
    branch,
  });
  return c.json(
    { content: entry && toEntryJson(c, path, entry, branch), commit: toGitCommitJson(hub, repo, commit) },
    current ? 200 : 201,
  );
}

export const contentRoutes = new Hono<HubEnv>()
  .get('/readme', withPermission('contents'), (c) => {
    const readme = c.var.repo.git.entries(requireTree(c)).find(({ name }) => /^readme(\.|$)/i.test(name));
    return serve(c, orThrow(readme).name);
  })
  .on('GET', ['/contents', '/contents/'], withPermission('contents'), (c) => serve(c, ''))
  .get('/contents/:path{.+}', withPermission('contents'), (c) => serve(c, c.req.param('path')))
  .put('/contents/:path{.+}', withPermission('contents'), (c) => {
    const body = parseBody(c, putBody);
    return write(c, c.req.param('path'), body, Buffer.from(body.content, 'base64'));
  })
  .delete('/contents/:path{.+}', withPermission('contents'), (c) =>
    write(c, c.req.param('path'), parseBody(c, deleteBody), null),
  );
