import { Type } from '@sinclair/typebox';
import manifest from '../../package.json' with { type: 'json' };
import { Data } from '../../schemas/common.ts';
import { PorticoError } from '../../shared/platform/errors.ts';
import { route, type RouteRequest } from '../../shared/platform/http/route.ts';
import { ensureStorageReady, storageFormat } from '../../shared/platform/store/format.ts';

const Status = Data(Type.Object({ status: Type.Literal('ok'), version: Type.String() }));
const OK = { data: { status: 'ok' as const, version: manifest.version } };

const notReady = (message: string, cause?: unknown) => new PorticoError(503, 'NOT_READY', message, { cause });

/** The probe is public, so it shows only the error's code, such as SQLITE_IOERR. The message goes to the log. */
function describeCause(error: unknown): string {
  const text = error instanceof Error ? `${'code' in error ? String(error.code) : ''} ${error.message}` : '';
  return /\b[A-Z][A-Z_]{4,}\b/.exec(text)?.[0] ?? 'the log has the cause';
}

async function checkStore({ ctx, platform }: RouteRequest): Promise<void> {
  try {
    await ensureStorageReady(platform);
    await ctx.store.get(storageFormat, 'current');
  } catch (error) {
    if (error instanceof PorticoError) throw error;
    ctx.log.error({ err: error }, 'The store cannot be reached');
    throw notReady(`The store cannot be reached: ${describeCause(error)}`, error);
  }
}

/** Other secrets serve one feature each, and are left to the doctor. */
async function checkSignInSecret({ ctx }: RouteRequest): Promise<void> {
  const { auth } = ctx.config;
  if (!auth) return;
  const refuse = (problem: string, cause?: unknown) =>
    notReady(`Nobody can sign in, because the secret of auth.client_secret ${problem}`, cause);
  const secret = await ctx.secrets.find(auth.client_secret).catch((error: unknown) => {
    ctx.log.error({ err: error }, 'The secret for sign-in cannot be read');
    throw refuse('cannot be read: the log has the cause', error);
  });
  if (secret === undefined) throw refuse('has no value');
}

const PROBES = [
  route({
    method: 'GET',
    path: '/health',
    summary: 'Whether the server is running',
    access: 'public',
    rate: 'none',
    response: Status,
    handle: () => OK,
  }),
  route({
    method: 'GET',
    path: '/ready',
    summary: 'Whether the server can use its store and its secret for sign-in',
    access: 'public',
    rate: 'none',
    response: Status,
    async handle(request) {
      await checkStore(request);
      await checkSignInSecret(request);
      return OK;
    },
  }),
];

/** Also served at the root, where probes usually look and the web app would otherwise always answer 200. */
export const healthRoutes = PROBES.flatMap((probe) => [
  probe,
  { ...probe, base: '' },
  { ...probe, base: '', path: `${probe.path}z` },
]);
