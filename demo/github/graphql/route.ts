import { Type } from '@sinclair/typebox';
import { graphqlSync } from 'graphql';
import { MapOf, Nullable } from '../../../schemas/common.ts';
import { bodyOf, type Call } from '../context.ts';
import { queryRoot } from './resolvers.ts';
import { schema } from './schema.ts';

const queryBody = Type.Object({
  query: Type.String(),
  variables: Type.Optional(Nullable(MapOf(Type.Unknown()))),
  operationName: Type.Optional(Nullable(Type.String())),
});

export function answerQuery(c: Call): Response {
  const { query, variables, operationName } = bodyOf(c, queryBody);
  const { data, errors } = graphqlSync({
    schema,
    source: query,
    variableValues: variables,
    operationName,
    rootValue: queryRoot(c.var),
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
