import { Type, type Static } from '@sinclair/typebox';
import { Hono } from 'hono';
import { Enum, Nullable } from '../../../schemas/common.ts';
import { isRead, parseBody, wantsMedia, withPermission, type HubCall, type HubEnv } from '../context.ts';
import { HubError, orThrow } from '../errors.ts';
import { toGitCommitJson } from '../json/commits.ts';
import { encodePath, toApiUrl } from '../json/repositories.ts';
import { moveRef } from '../state/branches.ts';
import { EMPTY_TREE, getEntryType, MODE, type GitEntry } from '../state/git.ts';
import { resolveCommit, toNodeId, type HubRepo } from '../state/model.ts';
import { toRawResponse, toWrappedBase64 } from './contents.ts';
import { findShownCommit, noteRefMove } from './lag.ts';
import {
  assertNotEmpty,
  assertUnprotected,
  assertWorkflowAccess,
  parseSignature,
  signatureBody,
} from './pushing.ts';

const MOST_TREE_ENTRIES = 100_000;
const MALFORMED_REF = /[\s~^:?*[\\]|\.\.|\/\/|\/\.|@\{|[./]$|\.lock$/;

const blobBody = Type.Object({
  content: Type.String(),
  encoding: Enum(['utf-8', 'base64'], { default: 'utf-8' }),
});
const treeItem = Type.Object({
  path: Type.String(),
  mode: Enum(Object.values(MODE)),
  sha: Type.Optional(Nullable(Type.String())),
  content: Type.Optional(Type.String()),
});
const treeBody = Type.Object({
  base_tree: Type.Optional(Type.String()),
  tree: Type.Array(treeItem, { minItems: 1 }),
});
const commitBody = Type.Object({
  message: Type.String(),
  tree: Type.String(),
  parents: Type.Array(Type.String(), { default: [] }),
  author: signatureBody,
  committer: signatureBody,
});

/** A tree's SHA, or any name of a commit, either with an optional `:path`. */
function resolveTree(repo: HubRepo, expression: string): string | undefined {
  const [name = '', ...path] = expression.split(':');
  const root = repo.git.trees.has(name) ? name : resolveCommit(repo, name)?.tree;
  const entry = root === undefined ? undefined : repo.git.findEntry(root, path.join(':'));
  return entry?.mode === MODE.tree ? entry.sha : undefined;
}

function toTreeJson(c: HubCall, sha: string, recursive: boolean) {
  const { hub, repo } = c.var;
  const entries = recursive ? repo.git.walk(sha) : repo.git.entries(sha);
  const limit = (recursive ? repo.treeLimit : undefined) ?? MOST_TREE_ENTRIES;
  const base = `${toApiUrl(hub, repo)}/git`;
  return {
    sha,
    url: `${base}/trees/${sha}`,
    truncated: entries.length > limit,
    tree: entries.slice(0, limit).map((entry) => ({
      path: entry.name,
      mode: entry.mode,
      type: getEntryType(entry),
      sha: entry.sha,
      size: repo.git.blobs.get(entry.sha)?.size,
      url: entry.mode === MODE.submodule ? undefined : `${base}/${getEntryType(entry)}s/${entry.sha}`,
    })),
  };
}

function toEntry(
  { git }: HubRepo,
  base: string,
  { path, mode, sha, content }: Static<typeof treeItem>,
): GitEntry | null {
  if (content !== undefined && sha === undefined) return { mode, sha: git.addBlob(content) };
  if (content !== undefined || sha === undefined) {
    throw new HubError(
      422,
      'Must supply either tree.sha or tree.content. Request will be rejected if both are present.',
    );
  }
  if (sha === null) {
    orThrow(git.findEntry(base, path), 'GitRPC::BadObjectState', 422);
    return null;
  }
  const exists = mode === MODE.submodule || (mode === MODE.tree ? git.trees : git.blobs).has(sha);
  if (!exists) throw new HubError(422, `tree.sha ${sha} is not a valid ${getEntryType({ mode, sha })}`);
  return { mode, sha };
}

function toRefJson(c: HubCall, ref: string) {
  const base = `${toApiUrl(c.var.hub, c.var.repo)}/git`;
  const sha = orThrow(isRead(c) ? findShownCommit(c, ref) : c.var.repo.refs.get(ref));
  return {
    ref: `refs/${ref}`,
    node_id: toNodeId('REF', ref),
    url: `${base}/refs/${encodePath(ref)}`,
    object: { type: 'commit', sha, url: `${base}/commits/${sha}` },
  };
}

function requireWritableRef(c: HubCall, ref: string): string {
  const sha = orThrow(c.var.repo.refs.get(ref), 'Reference does not exist', 422);
  assertUnprotected(c, ref, 422);
  return sha;
}

export const gitDataRoutes = new Hono<HubEnv>()
  .use(withPermission('contents'), (c, next) => {
    assertNotEmpty(c);
    return next();
  })
  .get('/blobs/:sha', (c) => {
    const { hub, repo } = c.var;
    const sha = c.req.param('sha');
    const content = orThrow(repo.git.blobs.get(sha)).read();
    if (wantsMedia(c, 'raw')) return toRawResponse(content);
    const url = `${toApiUrl(hub, repo)}/git/blobs/${sha}`;
    const size = content.length;
    return c.json({
      sha,
      node_id: toNodeId('B', sha),
      url,
      size,
      encoding: 'base64',
      content: toWrappedBase64(content),
    });
  })
  .post('/blobs', (c) => {
    const { content, encoding } = parseBody(c, blobBody);
    const sha = c.var.repo.git.addBlob(Buffer.from(content, encoding));
    return c.json({ sha, url: `${toApiUrl(c.var.hub, c.var.repo)}/git/blobs/${sha}` }, 201);
  })
  .get('/trees/:name{.+}', (c) =>
    c.json(
      toTreeJson(
        c,
        orThrow(resolveTree(c.var.repo, c.req.param('name'))),
        c.req.query('recursive') !== undefined,
      ),
    ),
  )
  .post('/trees', (c) => {
    const { repo } = c.var;
    const { base_tree = EMPTY_TREE, tree } = parseBody(c, treeBody);
    const base = orThrow(resolveTree(repo, base_tree), 'base_tree is not a valid tree oid', 422);
    const changes = new Map(tree.map((item) => [item.path, toEntry(repo, base, item)]));
    assertWorkflowAccess(c, [...changes.keys()]);
    return c.json(toTreeJson(c, repo.git.changeTree(base, changes), false), 201);
  })
  .get('/commits/:sha', (c) =>
    c.json(toGitCommitJson(c.var.hub, c.var.repo, orThrow(c.var.repo.git.commits.get(c.req.param('sha'))))),
  )
  .post('/commits', (c) => {
    const { hub, repo } = c.var;
    const body = parseBody(c, commitBody);
    orThrow(repo.git.trees.get(body.tree), 'Tree SHA does not exist', 422);
    for (const parent of body.parents) {
      orThrow(repo.git.commits.get(parent), 'Parent SHA does not exist or is not a commit object', 422);
    }
    const [author, committer] = [
      parseSignature(c, body.author),
      parseSignature(c, body.committer ?? body.author),
    ];
    return c.json(toGitCommitJson(hub, repo, repo.git.addCommit({ ...body, author, committer })), 201);
  })
  .get('/ref/:ref{.+}', (c) => c.json(toRefJson(c, c.req.param('ref'))))
  .get('/refs/:ref{.+}', (c) => c.json(toRefJson(c, c.req.param('ref'))))
  .get('/matching-refs/:prefix{.+}', (c) =>
    c.json(
      [...c.var.repo.refs.keys()]
        .filter((ref) => ref.startsWith(c.req.param('prefix')))
        .map((ref) => toRefJson(c, ref)),
    ),
  )
  .post('/refs', (c) => {
    const { hub, repo, caller } = c.var;
    const body = parseBody(c, Type.Object({ ref: Type.String(), sha: Type.String() }));
    if (!/^refs\/.+\/./.test(body.ref) || MALFORMED_REF.test(body.ref)) {
      throw new HubError(422, `${body.ref} is not a valid ref name.`);
    }
    const ref = body.ref.slice('refs/'.length);
    if (repo.refs.has(ref)) throw new HubError(422, 'Reference already exists');
    moveRef(
      hub,
      repo,
      ref,
      orThrow(repo.git.commits.get(body.sha), 'Object does not exist', 422).sha,
      caller.login,
    );
    return c.json(toRefJson(c, ref), 201);
  })
  .patch('/refs/:ref{.+}', (c) => {
    const { hub, repo, caller } = c.var;
    const ref = c.req.param('ref');
    const { sha, force } = parseBody(
      c,
      Type.Object({ sha: Type.String(), force: Type.Optional(Type.Boolean()) }),
    );
    const current = requireWritableRef(c, ref);
    orThrow(repo.git.commits.get(sha), 'Object does not exist', 422);
    const isRewrite = repo.git.listBetween(sha, current).length > 0;
    if (isRewrite && !force) throw new HubError(422, 'Update is not a fast forward');
    // A ruleset blocks this unless somebody switches that off.
    if (isRewrite && ref === `heads/${repo.defaultBranch}`)
      throw new HubError(422, 'Repository rule violations found\n\nCannot force-push to this branch');
    noteRefMove(c, ref, current, sha);
    if (sha !== current) moveRef(hub, repo, ref, sha, caller.login);
    return c.json(toRefJson(c, ref));
  })
  .delete('/refs/:ref{.+}', (c) => {
    const { hub, repo, caller } = c.var;
    const ref = c.req.param('ref');
    requireWritableRef(c, ref);
    if (ref === `heads/${repo.defaultBranch}`) throw new HubError(422, 'Cannot delete the default branch');
    moveRef(hub, repo, ref, undefined, caller.login);
    return c.body(null, 204);
  });
