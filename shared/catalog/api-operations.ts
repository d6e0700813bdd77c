import type { ApiOperations } from '../../schemas/catalog-api.ts';
import { toFields, type Mapping } from '../core/values.ts';
import { parseDocuments } from '../formats/yaml.ts';
import type { Context } from '../platform/context.ts';
import { loadRecordById, withLargeValues } from './lookup.ts';

const METHODS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'trace'];

const toList = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const toText = (value: unknown) =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : null;

/** The operations of an OpenAPI or Swagger definition, however sloppy it is. */
function parseOperations(definition: unknown): ApiOperations {
  const parsed = typeof definition === 'string' ? parseDocuments(definition)[0] : undefined;
  const root = toFields(parsed ? parsed.value : definition);
  const info = toFields(root.info);
  const about = {
    title: toText(info.title),
    version: parsed?.getWritten(['info', 'version']) ?? toText(info.version),
  };
  if (!root.openapi && !root.swagger) return { ...about, operations: null };

  // One hop within the document is enough to find a shared parameter's name or a response's description.
  const follow = (value: unknown): Mapping => {
    const pointer = toText(toFields(value).$ref);
    if (!pointer?.startsWith('#/')) return toFields(value);
    const steps = pointer.slice(2).split('/');
    return steps.reduce((at, step) => toFields(at[step.replaceAll('~1', '/').replaceAll('~0', '~')]), root);
  };
  const operations = Object.entries(toFields(root.paths)).flatMap(([path, value]) => {
    const item = follow(value);
    return METHODS.filter((method) => item[method]).map((method) => {
      const operation = toFields(item[method]);
      return {
        method: method.toUpperCase(),
        path,
        summary: toText(operation.summary),
        description: toText(operation.description),
        tags: toList(operation.tags).flatMap((tag) => toText(tag) ?? []),
        deprecated: operation.deprecated === true,
        parameters: [...toList(item.parameters), ...toList(operation.parameters)]
          .map(follow)
          .map((parameter) => ({
            name: toText(parameter.name) ?? '',
            in: toText(parameter.in) ?? '',
            required: parameter.required === true,
          })),
        responses: Object.entries(toFields(operation.responses)).map(([status, response]) => ({
          status,
          description: toText(follow(response).description) ?? '',
        })),
      };
    });
  });
  return { ...about, operations };
}

export async function loadApiOperations(ctx: Context, id: string): Promise<ApiOperations> {
  const { draft } = await withLargeValues(ctx, await loadRecordById(ctx, id));
  return parseOperations(draft.spec?.definition);
}
