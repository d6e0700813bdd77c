import { parseJsonBody } from '../../shared/platform/http/body.ts';
import { route } from '../../shared/platform/http/route.ts';

export const mcpRoutes = [
  route({
    method: 'POST',
    path: '/mcp',
    summary: 'The Model Context Protocol, over stateless Streamable HTTP; each tool needs its own permission',
    access: 'signed-in',
    rawBody: true,
    produces: ['application/json'],
    async handle({ ctx, url, headers, bytes }) {
      const { handleMcpRequest } = await import('../../shared/mcp/server.ts');
      return handleMcpRequest(ctx, new Request(url, { method: 'POST', headers }), parseJsonBody(bytes));
    },
  }),
];
