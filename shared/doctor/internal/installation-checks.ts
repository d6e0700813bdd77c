import pMap from 'p-map';
import type { DoctorCheck } from '../../../schemas/doctor.ts';
import type { Context } from '../../platform/context.ts';
import { getErrorMessage } from '../../platform/errors.ts';
import { loadOidcClient } from '../../platform/identity/provider.ts';
import { SignInError } from '../../platform/identity/sign-in-error.ts';
import { MINUTE } from '../../platform/limits/units.ts';
import { listDeclaredCollections } from '../../platform/store/collection.ts';
import { failed, ok, runCheck, warning } from './check.ts';
import { heartbeats } from './records.ts';

/** Three missed runs of the sweep. */
const MAX_HEARTBEAT_AGE_MS = 16 * MINUTE;

/** Only the real Firestore refuses a query that lacks its index, so each one is tried with all its filters. */
export const checkIndexes = (ctx: Context): Promise<DoctorCheck> =>
  runCheck('indexes', null, async () => {
    const queries = listDeclaredCollections().flatMap((collection) =>
      Object.entries(collection.queries ?? {}).map(([name, shape]) => ({ collection, name, shape })),
    );
    await pMap(
      queries,
      async ({ collection, name, shape }) => {
        const filters = [...(shape.equal ?? []), ...(shape.optional ?? [])];
        const equal = Object.fromEntries(filters.map((field) => [field, '']));
        await ctx.store
          .query(collection, name, { equal, from: shape.orderBy && '', limit: 1 })
          .catch((cause: unknown) => {
            const advice = 'Run npm run indexes and deploy again.';
            throw new Error(
              `The query ${collection.name}.${name} fails. ${advice} ${getErrorMessage(cause)}`,
              {
                cause,
              },
            );
          });
      },
      { concurrency: 10 },
    );
    return ok(`${queries.length} queries have their indexes`);
  });

export const checkSchedules = (ctx: Context): Promise<DoctorCheck> =>
  runCheck('schedules', null, async () => {
    const last = await ctx.store.get(heartbeats, 'sweep');
    if (!last) return warning('No schedule has fired yet. The first comes within five minutes of a deploy.');
    const ran = `The sweep last ran at ${new Date(last.at).toISOString()}`;
    if (ctx.clock.now() - last.at < MAX_HEARTBEAT_AGE_MS) return ok(ran);
    return failed(`${ran}. Check that the Cloud Scheduler job portico-sweep is not paused.`);
  });

/** A made-up refresh token tells a wrong client secret from a right one, with nobody signing in. */
async function isClientRefused(ctx: Context): Promise<boolean> {
  const provider = await loadOidcClient(ctx);
  const error = await provider.refresh('portico-doctor').catch((thrown: unknown) => thrown);
  if (!(error instanceof SignInError)) return false;
  if (error.code === 'INVALID_DOMAIN') throw error;
  // That answer is for a known client that may not use refresh tokens, which Portico can do without.
  return error.code === 'INVALID_CLIENT' && !error.message.includes('unauthorized_client');
}

export const checkIdentityProvider = (ctx: Context): Promise<DoctorCheck> =>
  runCheck('identity_provider', 'auth', async () => {
    if (await isClientRefused(ctx))
      return failed('The provider refuses auth.client_id with auth.client_secret');
    return ok(`${ctx.config.auth?.issuer} answers, and does not refuse the client`);
  });
