import { Type, type Static } from '@sinclair/typebox';
import { Hono } from 'hono';
import { Enum } from '../../../schemas/common.ts';
import { paginate, parseBody, withPermission, type HubCall, type HubEnv } from '../context.ts';
import { HubError, orThrow } from '../errors.ts';
import { toAppJson } from '../json/accounts.ts';
import { encodePath, toApiUrl, toWebUrl } from '../json/repositories.ts';
import { assignGiven, resolveCommit, toNodeId, toTimestamp } from '../state/model.ts';
import type { CheckRun } from '../types.ts';

const MOST_ANNOTATIONS_A_REQUEST = 50;
const longText = Type.String({ maxLength: 65_535 });

const annotation = Type.Object({
  path: Type.String(),
  start_line: Type.Integer({ minimum: 1 }),
  end_line: Type.Integer({ minimum: 1 }),
  annotation_level: Enum(['notice', 'warning', 'failure']),
  message: longText,
  title: Type.Optional(Type.String({ maxLength: 255 })),
});
const updateBody = Type.Partial(
  Type.Object({
    name: Type.String(),
    status: Enum(['queued', 'in_progress', 'completed']),
    conclusion: Enum([
      'action_required',
      'cancelled',
      'failure',
      'neutral',
      'success',
      'skipped',
      'timed_out',
    ]),
    external_id: Type.String(),
    details_url: Type.String(),
    output: Type.Object({
      title: Type.String(),
      summary: longText,
      text: Type.Optional(longText),
      annotations: Type.Optional(Type.Array(annotation, { maxItems: MOST_ANNOTATIONS_A_REQUEST })),
    }),
  }),
);
const createBody = Type.Object({ ...updateBody.properties, name: Type.String(), head_sha: Type.String() });

const requireRun = (c: HubCall) =>
  orThrow(c.var.repo.checkRuns.find(({ id }) => String(id) === c.req.param('run')));

function update(c: HubCall, run: CheckRun, { output, ...body }: Static<typeof updateBody>): CheckRun {
  if (c.var.caller.kind !== 'installation')
    throw new HubError(403, 'You must authenticate via a GitHub App.');
  if (body.status === 'completed' && !(body.conclusion ?? run.conclusion)) {
    throw new HubError(422, 'Invalid request.\n\n"conclusion" wasn\'t supplied.');
  }
  return assignGiven(run, {
    title: output?.title,
    summary: output?.summary,
    text: output?.text,
    name: body.name,
    status: body.conclusion ? 'completed' : body.status,
    conclusion: body.conclusion,
    completedAt: body.conclusion && toTimestamp(),
    externalId: body.external_id,
    detailsUrl: body.details_url,
    // An update adds to the annotations and never replaces them.
    annotations: [...run.annotations, ...(output?.annotations ?? [])],
  });
}

function toRunJson(c: HubCall, run: CheckRun) {
  const { hub, repo, credentials } = c.var;
  const url = `${toApiUrl(hub, repo)}/check-runs/${run.id}`;
  return {
    id: run.id,
    node_id: toNodeId('CR', run.id),
    name: run.name,
    head_sha: run.headSha,
    status: run.status,
    conclusion: run.conclusion,
    external_id: run.externalId,
    details_url: run.detailsUrl,
    started_at: run.startedAt,
    completed_at: run.completedAt,
    url,
    html_url: `${toWebUrl(hub, repo)}/runs/${run.id}`,
    output: {
      title: run.title,
      summary: run.summary,
      text: run.text,
      annotations_count: run.annotations.length,
      annotations_url: `${url}/annotations`,
    },
    check_suite: { id: repo.id },
    app: toAppJson(hub, credentials.appPermissions),
    pull_requests: [],
  };
}

export const checkRoutes = new Hono<HubEnv>()
  .use('/check-runs/*', withPermission('checks'))
  .post('/check-runs', (c) => {
    const { repo } = c.var;
    const body = parseBody(c, createBody);
    const blank: CheckRun = {
      id: repo.checkRuns.length + 1,
      name: body.name,
      headSha: orThrow(repo.git.commits.get(body.head_sha), `No commit found for SHA: ${body.head_sha}`, 422)
        .sha,
      status: 'queued',
      conclusion: null,
      externalId: null,
      detailsUrl: null,
      title: null,
      summary: null,
      text: null,
      annotations: [],
      startedAt: toTimestamp(),
      completedAt: null,
    };
    const run = update(c, blank, body);
    repo.checkRuns.push(run);
    return c.json(toRunJson(c, run), 201);
  })
  .get('/check-runs/:run', (c) => c.json(toRunJson(c, requireRun(c))))
  .patch('/check-runs/:run', (c) => c.json(toRunJson(c, update(c, requireRun(c), parseBody(c, updateBody)))))
  .get('/check-runs/:run/annotations', (c) => {
    const { annotations, headSha } = requireRun(c);
    return c.json(
      paginate(c, annotations).map((item) => ({
        ...item,
        title: item.title ?? null,
        start_column: null,
        end_column: null,
        raw_details: null,
        blob_href: `${toWebUrl(c.var.hub, c.var.repo)}/blob/${headSha}/${encodePath(item.path)}`,
      })),
    );
  })
  .get('/commits/:ref/check-runs', withPermission('checks'), (c) => {
    const ref = c.req.param('ref');
    const { sha } = orThrow(resolveCommit(c.var.repo, ref), `No commit found for SHA: ${ref}`, 422);
    const name = c.req.query('check_name');
    const runs = c.var.repo.checkRuns
      .filter((run) => run.headSha === sha && (!name || run.name === name))
      .reverse();
    return c.json({
      total_count: runs.length,
      check_runs: paginate(c, runs).map((run) => toRunJson(c, run)),
    });
  });
