import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { WebStandardStreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js';
import {
  CallToolRequestSchema,
  ErrorCode,
  ListToolsRequestSchema,
  McpError,
  type CallToolResult,
} from '@modelcontextprotocol/sdk/types.js';
import manifest from '../../package.json' with { type: 'json' };
import { can, requirePermission } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { PorticoError } from '../platform/errors.ts';
import { requireValid } from '../platform/validation.ts';
import { catalogTools } from './internal/catalog-tools.ts';
import { forgeTools } from './internal/forge-tools.ts';
import { peopleTools } from './internal/people-tools.ts';
import type { McpTool } from './internal/tool.ts';

const TOOLS: McpTool[] = [...catalogTools, ...peopleTools, ...forgeTools];

/** A failure is a result and not a protocol error, so that the model can read it and try again. */
async function callTool(ctx: Context, tool: McpTool, input: unknown): Promise<CallToolResult> {
  try {
    requirePermission(ctx.actor, tool.permission);
    const result = await tool.call(ctx, requireValid(tool.input, input, { subject: 'the arguments' }));
    return { content: [{ type: 'text', text: JSON.stringify(result) }], structuredContent: { ...result } };
  } catch (error) {
    if (!(error instanceof PorticoError))
      ctx.log.error({ err: error, tool: tool.name }, 'An MCP tool failed');
    const text =
      error instanceof PorticoError ? error.message : `Something went wrong (request ${ctx.requestId})`;
    return { content: [{ type: 'text', text }], isError: true };
  }
}

function createServer(ctx: Context): Server {
  const instructions = `Portico is the company's developer portal. Paths in answers are under ${ctx.config.public_url}.`;
  const server = new Server(
    { name: 'portico', version: manifest.version },
    { capabilities: { tools: {} }, instructions },
  );
  server.setRequestHandler(ListToolsRequestSchema, () => ({
    tools: TOOLS.filter(({ permission }) => can(ctx.actor, permission)).map(
      ({ name, description, input, writes }) => ({
        name,
        description,
        inputSchema: input,
        annotations: { readOnlyHint: !writes, openWorldHint: writes ?? false },
      }),
    ),
  }));
  server.setRequestHandler(CallToolRequestSchema, ({ params }) => {
    const tool = TOOLS.find(({ name }) => name === params.name);
    if (!tool) throw new McpError(ErrorCode.InvalidParams, `There is no tool named ${params.name}`);
    return callTool(ctx, tool, params.arguments ?? {});
  });
  return server;
}

/** Answers one MCP request. Nothing is kept between requests, so any instance can take the next. */
export async function handleMcpRequest(
  ctx: Context,
  request: Request,
  parsedBody: unknown,
): Promise<Response> {
  const server = createServer(ctx);
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  try {
    return await transport.handleRequest(request, { parsedBody });
  } finally {
    await server.close();
  }
}
