import type { ApiOperations } from '../../schemas/catalog-api.ts';
import { fieldsOf, type Mapping } from '../core/values.ts';
import { parseDocuments } from '../formats/yaml.ts';
import type { Context } from '../platform/context.ts';
import { recordById, withLargeValues } from './lookup.ts';

const METHODS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'trace'];

const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const text = (value: unknown) =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : null;

/** The operations of an OpenAPI or Swagger definition, however sloppy it is. */
function operationsIn(definition: unknown): ApiOperations {
  const parsed = typeof definition === 'string' ? parseDocuments(definition)[0] : undefined;
  const root = fieldsOf(parsed ? parsed.value : definition);
  const info = fieldsOf(root.info);
  const about = {
    title: text(info.title),
    version: parsed?.sourceOf(['info', 'version']) ?? text(info.version),
  };
  if (!root.openapi && !root.swagger) return { ...about, operations: null };

  // One hop within the document is enough to find a shared parameter's name or a response's description.
  const follow = (value: unknown): Mapping => {
    const pointer = text(fieldsOf(value).$ref);
    if (!pointer?.startsWith('#/')) return fieldsOf(value);
    const steps = pointer.slice(2).split('/');
    return steps.reduce((at, step) => fieldsOf(at[step.replaceAll('~1', '/').replaceAll('~0', '~')]), root);
  };
  const operations = Object.entries(fieldsOf(root.paths)).flatMap(([path, value]) => {
    const item = follow(value);
    return METHODS.filter((method) => item[method]).map((method) => {
      const operation = fieldsOf(item[method]);
      return {
        method: method.toUpperCase(),
        path,
        summary: text(operation.summary),
        description: text(operation.description),
        tags: list(operation.tags).flatMap((tag) => text(tag) ?? []),
        deprecated: operation.deprecated === true,
        parameters: [...list(item.parameters), ...list(operation.parameters)]
          .map(follow)
          .map((parameter) => ({
            name: text(parameter.name) ?? '',
            in: text(parameter.in) ?? '',
            required: parameter.required === true,
          })),
        responses: Object.entries(fieldsOf(operation.responses)).map(([status, response]) => ({
          status,
          description: text(follow(response).description) ?? '',
        })),
      };
    });
  });
  return { ...about, operations };
}

export async function operationsOf(ctx: Context, id: string): Promise<ApiOperations> {
  const { draft } = await withLargeValues(ctx, await recordById(ctx, id));
  return operationsIn(draft.spec?.definition);
}
