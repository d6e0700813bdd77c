import { SearchQuery, SearchResults } from '../../schemas/search.ts';
import { route } from '../../shared/platform/http/route.ts';
import { search } from '../../shared/search/search.ts';

export const searchRoutes = [
  route({
    method: 'GET',
    path: '/search',
    summary: 'Search the entities, docs, molds and people that the caller may read',
    access: 'signed-in',
    query: SearchQuery,
    response: SearchResults,
    handle: ({ ctx, query }) => search(ctx, query),
  }),
];
