import { Type } from '@sinclair/typebox';
import { Strict } from '../../../schemas/common.ts';
import { RunRequest } from '../../../schemas/forge-api.ts';
import { getMold, listMolds } from '../../forge/molds.ts';
import { startRun } from '../../forge/start-run.ts';
import { getRun } from '../../forge/view-run.ts';
import { defineTool } from './tool.ts';

const MOLDS_LISTED = 100;

export const forgeTools = [
  defineTool({
    name: 'list_molds',
    description: 'List the approved templates (molds) that create repositories, services and other things.',
    permission: 'template:read',
    input: Strict({ query: Type.Optional(Type.String({ maxLength: 255 })) }),
    async call(ctx, { query }) {
      const { data, pagination } = await listMolds(ctx, { q: query, offset: 0, limit: MOLDS_LISTED });
      return { total: pagination.total, molds: data.map(({ source, icon, ...mold }) => mold) };
    },
  }),
  defineTool({
    name: 'get_mold',
    description: "Get a mold's inputs, as a JSON Schema, with its steps and who must approve a run.",
    permission: 'template:read',
    input: Strict({ mold_slug: RunRequest.properties.mold_slug }),
    call: (ctx, { mold_slug }) => getMold(ctx, mold_slug),
  }),
  defineTool({
    name: 'run_mold',
    description:
      'Start a mold as the holder of this API key. With dry_run it only shows what it would do. A run that needs ' +
      'approval waits as pending_approval until other people approve it in the portal. Follow it with get_run.',
    permission: 'template:run',
    writes: true,
    input: RunRequest,
    call: startRun,
  }),
  defineTool({
    name: 'get_run',
    description: "Get a run's status, steps and outputs.",
    permission: 'template:read',
    input: Strict({ id: Type.String({ minLength: 1, maxLength: 255 }) }),
    call: (ctx, { id }) => getRun(ctx, id),
  }),
];
