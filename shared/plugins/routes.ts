import { requirePermission } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { withDeadline } from '../platform/deadline.ts';
import { notConfigured, notFound, PorticoError } from '../platform/errors.ts';
import { pluginLimits } from '../platform/limits/plugins.ts';
import type { PluginRequest } from '../platform/plugins/router.ts';
import { toRouteBase } from './internal/backend.ts';
import { prepareCall, toCaller } from './internal/call.ts';
import { isRunning, loadSetups, type PluginSetup } from './internal/settings.ts';
import { isUnder } from './paths.pure.ts';

async function requireRunningSetup(ctx: Context, id: string): Promise<PluginSetup> {
  const setup = (await loadSetups(ctx)).find(({ plugin }) => plugin.id === id);
  if (!setup) throw notFound(`The plugin ${id}`);
  if (isRunning(setup)) return setup;
  if (setup.status === 'disabled')
    throw new PorticoError(404, 'PLUGIN_DISABLED', `The plugin ${id} is disabled`);
  const reason = setup.status === 'failed' ? 'could not be loaded' : 'lacks a required setting';
  throw notConfigured(`The plugin ${id} ${reason}. An admin finds the details on the Plugins page.`);
}

/** Hands a request to the plugin's route, if the caller may use it. */
export async function handlePluginRequest(
  ctx: Context,
  id: string,
  request: PluginRequest,
): Promise<Response> {
  const setup = await requireRunningSetup(ctx, id);
  const { routes, manifest } = setup.plugin;
  const route = routes.find(({ path }) => isUnder(request.url.pathname, toRouteBase(id) + path));
  if (!route) throw notFound('That route of the plugin');
  for (const permission of [...manifest.portico.permissions, route.permission]) {
    if (permission !== 'signed-in') requirePermission(ctx.actor, permission);
  }
  const call = await prepareCall(ctx, setup);
  const caller = toCaller(ctx);
  return withDeadline(pluginLimits.routeMs, (signal) =>
    route.router(request, { ...call.context, caller, signal }),
  ).catch((error: unknown) => {
    if (error instanceof PorticoError) throw error;
    call.logFailure(error);
    throw new PorticoError(
      502,
      'PLUGIN_FAILED',
      `The plugin ${id} failed. The log has the cause under this request id.`,
    );
  });
}
