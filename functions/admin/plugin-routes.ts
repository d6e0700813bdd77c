import { Type } from '@sinclair/typebox';
import { Data } from '../../schemas/common.ts';
import { PluginChange, PluginDetail, PluginSummary } from '../../schemas/plugins.ts';
import { route } from '../../shared/platform/http/route.ts';
import { changePlugin, syncPlugin } from '../../shared/plugins/change.ts';
import { describePlugins, listPlugins } from '../../shared/plugins/list.ts';
import { handlePluginRequest } from '../../shared/plugins/routes.ts';

const forwardedRoutes = (['/plugins/:id', '/plugins/:id/:rest{.+}'] as const).map((path) =>
  route({
    method: 'ALL',
    path,
    summary: "A plugin's own routes, each of which names the permission that it needs",
    access: 'signed-in',
    rawBody: true,
    handle: (request) => handlePluginRequest(request.ctx, request.params.id, request),
  }),
);

export const pluginRoutes = [
  route({
    method: 'GET',
    path: '/plugins',
    summary: 'List the plugins, and where the UI of each running one is',
    access: 'signed-in',
    response: Data(Type.Array(PluginSummary)),
    handle: async ({ ctx }) => ({ data: await listPlugins(ctx) }),
  }),
  route({
    method: 'GET',
    path: '/admin/plugins',
    summary: 'List the plugins with their settings, problems and catalog providers',
    access: 'admin:read',
    response: Data(Type.Array(PluginDetail)),
    handle: async ({ ctx }) => ({ data: await describePlugins(ctx) }),
  }),
  route({
    method: 'PATCH',
    path: '/admin/plugins/:id',
    summary: 'Enable, disable or configure a plugin',
    access: 'admin:write',
    body: PluginChange,
    response: Data(PluginDetail),
    handle: async ({ ctx, params, body }) => ({ data: await changePlugin(ctx, params.id, body) }),
  }),
  route({
    method: 'POST',
    path: '/admin/plugins/:id/sync',
    summary: "Run a plugin's catalog providers now",
    access: 'admin:write',
    status: 202,
    response: Data(PluginDetail),
    handle: async ({ ctx, params }) => ({ data: await syncPlugin(ctx, params.id) }),
  }),
  ...forwardedRoutes,
];
