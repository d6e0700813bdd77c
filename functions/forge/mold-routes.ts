import { Data, PageOf } from '../../schemas/common.ts';
import { ChoiceQuery, MoldDetail, MoldQuery, MoldSummary, PickerChoice } from '../../schemas/forge-api.ts';
import { listChoices } from '../../shared/forge/choices.ts';
import { getMold, listMolds } from '../../shared/forge/molds.ts';
import { route } from '../../shared/platform/http/route.ts';

export const moldRoutes = [
  route({
    method: 'GET',
    path: '/forge/molds',
    summary: 'List molds',
    access: 'template:read',
    query: MoldQuery,
    response: PageOf(MoldSummary),
    handle: ({ ctx, query }) => listMolds(ctx, query),
  }),
  route({
    method: 'GET',
    path: '/forge/molds/:slug',
    summary: 'Get a mold, with its form',
    access: 'template:read',
    response: Data(MoldDetail),
    handle: async ({ ctx, params }) => ({ data: await getMold(ctx, params.slug) }),
  }),
  route({
    method: 'GET',
    path: '/forge/choices',
    summary: 'List what a catalog-backed field of a form offers',
    access: 'entity:read',
    query: ChoiceQuery,
    response: PageOf(PickerChoice),
    handle: ({ ctx, query }) => listChoices(ctx, query),
  }),
];
