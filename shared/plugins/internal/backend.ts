import { Type, type TSchema } from '@sinclair/typebox';
import { Enum, JsonObject } from '../../../schemas/common.ts';
import { ACTION_INPUTS } from '../../../schemas/mold-actions.ts';
import { PERMISSIONS } from '../../../schemas/permissions.ts';
import type { PluginManifest } from '../../../schemas/plugin-manifest.ts';
import type { ActionProvider, BackendRoute, BackendSdk, CatalogProvider } from '../../../sdk/backend.ts';
import { getOwn, isMapping } from '../../core/values.ts';
import { pluginLimits } from '../../platform/limits/plugins.ts';
import { createPluginRouter, type PluginRouter } from '../../platform/plugins/router.ts';
import { checkSchema, listViolations } from '../../platform/validation.ts';
import { listMismatches } from '../capabilities.pure.ts';
import { isUnder, normalizePath } from '../paths.pure.ts';

export interface PluginBackend {
  /** The most specific path first. */
  routes: (Omit<BackendRoute, 'handler'> & { router: PluginRouter })[];
  actions: ActionProvider<unknown, unknown>[];
  providers: CatalogProvider[];
}

const Id = Type.String({ pattern: '^[A-Za-z0-9][\\w.:-]*$' });
const RouteShape = Type.Object({
  path: Type.String({ pattern: '^[\\w/.-]*$' }),
  permission: Enum([...PERMISSIONS, 'signed-in']),
});
const ActionShape = Type.Object({ id: Id, version: Id, schema: Type.Object({ input: JsonObject }) });
const ProviderShape = Type.Object({
  id: Id,
  intervalMinutes: Type.Optional(Type.Number({ minimum: pluginLimits.shortestIntervalMinutes })),
});

export const toActionName = ({ id, version }: PluginBackend['actions'][number]): string => `${id}@${version}`;
export const toRouteBase = (pluginId: string): string => `/api/v1/plugins/${pluginId}`;

/** The types promise all this, but a plugin need not have been compiled against them. */
function checkShape(what: string, shape: TSchema, given: object, method: string): void {
  const problems = listViolations(shape, given, { subject: 'it' }).map(({ message }) => message);
  if (typeof Reflect.get(given, method) !== 'function') problems.push(`${method} must be a function`);
  if (problems.length > 0) throw new Error(`${what} is not valid: ${problems.join('; ')}`);
}

function createSdk(id: string, backend: PluginBackend): BackendSdk {
  return {
    registerBackendRoute(route) {
      checkShape('A route', RouteShape, route, 'handler');
      const path = normalizePath(route.path);
      backend.routes.push({
        path,
        permission: route.permission,
        router: createPluginRouter(toRouteBase(id) + path, route),
      });
      backend.routes.sort((a, b) => b.path.length - a.path.length);
    },
    registerActionProvider(action) {
      checkShape('An action', ActionShape, action, 'handler');
      if (getOwn(ACTION_INPUTS, action.id)) throw new Error(`The action ${action.id} is built in`);
      // An invalid schema should fail now, at load, and not during a run.
      checkSchema(action.schema.input as TSchema);
      backend.actions.push(action);
    },
    registerCatalogProvider(provider) {
      checkShape('A catalog provider', ProviderShape, provider, 'ingest');
      backend.providers.push(provider);
    },
  };
}

/** A manifest may write a route in full. */
function toRelativeRoute(id: string, path: string): string {
  const base = [toRouteBase(id), `/api/v1/${id}`].find((each) => isUnder(path, each)) ?? '';
  return normalizePath(path).slice(base.length) || '/';
}

/** Lets a backend entry register its parts, and checks them against the manifest. */
export async function registerBackend(
  id: string,
  manifest: PluginManifest,
  entry: unknown,
): Promise<PluginBackend> {
  const register = isMapping(entry) ? entry.registerBackendPlugin : undefined;
  if (typeof register !== 'function')
    throw new Error('Its backend entry does not export registerBackendPlugin');
  const backend: PluginBackend = { routes: [], actions: [], providers: [] };
  await (register as (sdk: BackendSdk) => unknown)(createSdk(id, backend));

  const declared = manifest.portico.capabilities.backend;
  const mismatches = listMismatches(
    { ...declared, routes: declared?.routes?.map((path) => toRelativeRoute(id, path)) },
    {
      routes: backend.routes.map(({ path }) => path || '/'),
      actionProviders: backend.actions.map(toActionName),
      catalogProviders: backend.providers.map((provider) => provider.id),
    },
  );
  if (mismatches.length > 0) throw new Error(mismatches.join('; '));
  return backend;
}
