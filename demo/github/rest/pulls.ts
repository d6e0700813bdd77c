import { Type } from '@sinclair/typebox';
import { Hono } from 'hono';
import { Enum, Nullable } from '../../../schemas/common.ts';
import {
  isRead,
  paginate,
  parseBody,
  requirePermission,
  withPermission,
  type HubCall,
  type HubEnv,
} from '../context.ts';
import { HubError, orThrow, validationFailed } from '../errors.ts';
import { toLabelsJson, toPullFilesJson, toPullJson } from '../json/pulls.ts';
import { toPullWebhook } from '../json/webhooks.ts';
import { assignGiven, findHead, toTimestamp } from '../state/model.ts';
import { findUser } from '../state/people.ts';
import { mergePullRequest, openPullRequest } from '../state/pulls.ts';

const text = {
  title: Type.String({ minLength: 1, maxLength: 256 }),
  body: Type.Optional(Nullable(Type.String({ maxLength: 65_536 }))),
};
const createBody = Type.Object({
  ...text,
  head: Type.String(),
  base: Type.String(),
  draft: Type.Optional(Type.Boolean()),
});
const updateBody = Type.Partial(
  Type.Object({ ...text, base: Type.String(), state: Enum(['open', 'closed']) }),
);
const mergeBody = Type.Partial(
  Type.Object({ sha: Type.String(), merge_method: Enum(['merge', 'squash', 'rebase']) }),
);
const names = Type.Array(Type.String(), { default: [] });

function requirePull(c: HubCall) {
  const pull = orThrow(c.var.repo.pulls.find(({ number }) => String(number) === c.req.param('number')));
  return isRead(c) ? (c.var.traffic.laggingPulls.get(pull) ?? pull) : pull;
}

export const pullRoutes = new Hono<HubEnv>()
  .use('/pulls/*', (c: HubCall, next) => {
    requirePermission(c, c.req.path.endsWith('/merge') ? 'contents' : 'pull_requests');
    return next();
  })
  .get('/pulls', (c) => {
    const { hub, repo } = c.var;
    const { state = 'open', head, base, direction } = c.req.query();
    // GitHub ignores a head filter that lacks its `owner:`.
    const [owner, branch] = head?.split(':') ?? [];
    const pulls = repo.pulls.filter(
      (pull) =>
        (state === 'all' || pull.state === state) &&
        (!base || pull.base === base) &&
        (!branch || (pull.head === branch && hub.organization(owner ?? '')?.login === repo.owner)),
    );
    return c.json(
      paginate(c, direction === 'asc' ? pulls : pulls.reverse()).map((pull) => toPullJson(hub, repo, pull)),
    );
  })
  .post('/pulls', (c) => {
    const { hub, repo, caller } = c.var;
    const body = parseBody(c, createBody);
    const { pull } = openPullRequest(
      hub,
      repo,
      { ...body, head: body.head.replace(/^[^:]*:/, '') },
      caller.login,
    );
    return c.json(toPullJson(hub, repo, pull), 201);
  })
  .get('/pulls/:number', (c) => c.json(toPullJson(c.var.hub, c.var.repo, requirePull(c))))
  .patch('/pulls/:number', (c) => {
    const { hub, repo } = c.var;
    const pull = requirePull(c);
    const body = parseBody(c, updateBody);
    const changesState = body.state !== undefined && body.state !== pull.state;
    if (changesState && pull.mergeSha)
      throw validationFailed('PullRequest', { field: 'state', code: 'invalid' });
    if (body.base) pull.baseSha = orThrow(findHead(repo, body.base), 'Validation Failed', 422);
    assignGiven(pull, body);
    if (changesState) {
      pull.closedAt = pull.state === 'closed' ? toTimestamp() : null;
      pull.headSha = findHead(repo, pull.head) ?? pull.headSha;
      pull.baseSha = findHead(repo, pull.base) ?? pull.baseSha;
    }
    hub.announce(
      toPullWebhook(hub, repo, pull, changesState ? (pull.closedAt ? 'closed' : 'reopened') : 'edited'),
    );
    return c.json(toPullJson(hub, repo, pull));
  })
  .get('/pulls/:number/files', (c) =>
    c.json(paginate(c, toPullFilesJson(c.var.hub, c.var.repo, requirePull(c)))),
  )
  .put('/pulls/:number/merge', (c) => {
    const { hub, repo, caller } = c.var;
    const pull = requirePull(c);
    const { sha = pull.headSha, merge_method = 'merge' } = parseBody(c, mergeBody);
    if (sha !== pull.headSha)
      throw new HubError(409, 'Head branch was modified. Review and try the merge again.');
    const { commit } = mergePullRequest(hub, repo, pull, {
      by: caller.login,
      squash: merge_method !== 'merge',
    });
    return c.json({ sha: commit.sha, merged: true, message: 'Pull Request successfully merged' });
  })
  .post('/pulls/:number/requested_reviewers', (c) => {
    const { hub, repo } = c.var;
    const pull = requirePull(c);
    const { reviewers } = parseBody(c, Type.Object({ reviewers: names }));
    for (const login of reviewers)
      orThrow(findUser(hub, login), 'Reviews may only be requested from collaborators.', 422);
    pull.reviewers = [...new Set([...pull.reviewers, ...reviewers])];
    return c.json(toPullJson(hub, repo, pull), 201);
  })
  .post('/issues/:number/labels', withPermission('pull_requests'), (c) => {
    const pull = requirePull(c);
    pull.labels = [...new Set([...pull.labels, ...parseBody(c, Type.Object({ labels: names })).labels])];
    return c.json(toLabelsJson(c.var.hub, c.var.repo, pull));
  });
