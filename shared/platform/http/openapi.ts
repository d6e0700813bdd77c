import type { TSchema } from '@sinclair/typebox';
import { ErrorBody, toPublicSchema } from '../../../schemas/common.ts';
import { getFullPath, type Route } from './route.ts';

const toJsonContent = (schema: unknown) => ({ 'application/json': { schema } });
const PARAMETER = /:(\w+)(\{\.\+\})?/g;

function describeQuery(query: TSchema | undefined) {
  const required = (query?.required ?? []) as string[];
  return Object.entries((query?.properties ?? {}) as Record<string, TSchema>).map(([name, schema]) => ({
    name,
    in: 'query',
    required: required.includes(name) && schema.default === undefined,
    schema,
  }));
}

function describeBody({ body, rawBody }: Route) {
  const raw = rawBody ? { '*/*': { schema: { type: 'string' } } } : undefined;
  return body || raw ? { content: { ...(body && toJsonContent(toPublicSchema(body))), ...raw } } : undefined;
}

const describeSuccess = ({ response, produces }: Route) =>
  response ? toJsonContent(response) : produces && Object.fromEntries(produces.map((type) => [type, {}]));

function describeOperation(route: Route) {
  const pathParameters = [...route.path.matchAll(PARAMETER)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  return {
    summary: route.summary,
    tags: [route.base || route.path.split('/')[1]],
    'x-permission': route.access,
    security: route.access === 'public' ? [] : undefined,
    parameters: [...pathParameters, ...describeQuery(route.query)],
    requestBody: describeBody(route),
    responses: {
      [route.status ?? 200]: { description: 'Success', content: describeSuccess(route) },
      default: { description: 'An error', content: toJsonContent({ $ref: '#/components/schemas/Error' }) },
    },
  };
}

export function buildOpenApiDocument(routes: readonly Route[], publicUrl: string, version: string) {
  const paths: Record<string, Record<string, unknown>> = {};
  for (const route of routes.filter(({ method }) => method !== 'ALL')) {
    (paths[getFullPath(route).replace(PARAMETER, '{$1}')] ??= {})[route.method.toLowerCase()] =
      describeOperation(route);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Portico', version },
    servers: [{ url: publicUrl }],
    security: [{ apiKey: [] }, { cookie: [] }],
    paths,
    components: {
      schemas: { Error: ErrorBody },
      securitySchemes: {
        apiKey: { type: 'http', scheme: 'bearer' },
        cookie: { type: 'apiKey', in: 'cookie', name: '__session' },
      },
    },
  };
}
