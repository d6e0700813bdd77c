import { Type } from '@sinclair/typebox';
import { graphqlSync } from 'graphql';
import { MapOf, Nullable } from '../../../schemas/common.ts';
import { parseBody, type HubCall } from '../context.ts';
import { createQueryRoot } from './resolvers.ts';
import { schema } from './schema.ts';

const queryBody = Type.Object({
  query: Type.String(),
  variables: Type.Optional(Nullable(MapOf(Type.Unknown()))),
  operationName: Type.Optional(Nullable(Type.String())),
});

export function answerQuery(c: HubCall): Response {
  const { query, variables, operationName } = parseBody(c, queryBody);
  const { data, errors } = graphqlSync({
    schema,
    source: query,
    variableValues: variables,
    operationName,
    rootValue: createQueryRoot(c.var),
  });
  return c.json({
    data,
    errors: errors?.map(({ extensions, path, locations, message }) => ({
      type: extensions.type,
      path,
      locations,
      message,
    })),
  });
}
