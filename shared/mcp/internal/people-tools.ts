import { Type } from '@sinclair/typebox';
import { Strict } from '../../../schemas/common.ts';
import { listPeople } from '../../people/lookup.ts';
import { defineTool } from './tool.ts';

const PEOPLE_LISTED = 10;

export const peopleTools = [
  defineTool({
    name: 'lookup_github_username',
    description:
      "Find a colleague's GitHub username from their name or work email, or who is behind a username.",
    permission: 'people:read',
    input: Strict({ query: Type.String({ minLength: 1, maxLength: 256 }) }),
    async call(ctx, { query }) {
      const { data, pagination } = await listPeople(ctx, 'linked', {
        q: query,
        offset: 0,
        limit: PEOPLE_LISTED,
      });
      return { total: pagination.total, people: data };
    },
  }),
];
