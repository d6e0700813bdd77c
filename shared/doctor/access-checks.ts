import type { DoctorCheck } from '../../schemas/doctor.ts';
import { namesRoute } from '../access/rate-limit.ts';
import { allUsers } from '../access/users.ts';
import { plural } from '../core/plural.ts';
import type { Context } from '../platform/context.ts';
import type { Route } from '../platform/http/route.ts';
import { getTrustedEmail, usesEmailAsGroup } from '../platform/identity/trusted-email.ts';
import { check, listSome, ok, warning } from './check.ts';

/** Nothing tells Portico whether a provider lets strangers register, so it asks for a limit with any. */
export const checkAdmission = (ctx: Context): Promise<DoctorCheck> =>
  check('admission', 'auth.default_role', () => {
    const { auth } = ctx.config;
    if (!auth?.default_role) return ok('Only people who were given a role come in');
    if (auth.allowed_domains.length > 0 || Object.keys(auth.required_claims).length > 0)
      return ok('Only people who pass auth.allowed_domains and auth.required_claims come in');
    return warning(
      `Anyone whom ${auth.issuer} signs in gets the role ${auth.default_role}. With Google, or a provider where people can register, that is the whole world. Set auth.required_claims (hd, for Google) or auth.allowed_domains.`,
    );
  });

export const checkAddresses = (ctx: Context): Promise<DoctorCheck> =>
  check('addresses', null, async () => {
    const { auth } = ctx.config;
    const [unjudged, denied]: [string[], string[]] = [[], []];
    for await (const user of allUsers(ctx)) {
      if (user.email && !user.deactivated_by && !user.refused && !getTrustedEmail(auth, user))
        (user.email_verified === null ? unjudged : denied).push(user.email);
    }
    const count = unjudged.length + denied.length;
    const sentences = [
      auth &&
        usesEmailAsGroup(auth) &&
        auth.groups_claim !== auth.email_claim &&
        `auth.groups_claim is ${auth.groups_claim}, which counts as a group only where it equals a trusted address. Set it to ${auth.email_claim}, and map addresses.`,
      count > 0 &&
        `The address of ${plural(count, 'person', 'people')} is not trusted, so it gives no ownership, team, directory group or GitHub link.`,
      unjudged.length > 0 &&
        `The provider has not said whether it verified ${listSome(unjudged)}. Have it send email_verified (xms_edov, for Entra), or list the domain in auth.trusted_email_domains. For someone last seen by an earlier release, either counts once they next use the portal.`,
      denied.length > 0 &&
        `It calls ${listSome(denied)} unverified, or sends only a username. Mend that at the provider, or set auth.email_claim.`,
    ].filter(Boolean);
    return sentences.length > 0 ? warning(sentences.join(' ')) : ok('Every address is trusted');
  });

export const checkRouteLimits = (ctx: Context, routes: Route[]): Promise<DoctorCheck> =>
  check('rate_limits', 'rate_limits.routes', () => {
    const names = Object.keys(ctx.config.rate_limits.routes);
    const counted = routes.filter(({ rate }) => rate !== 'none');
    const idle = names.filter((name) => !counted.some((route) => namesRoute(name, route)));
    if (idle.length === 0) return ok(`Single routes have ${plural(names.length, 'limit')} of their own`);
    return warning(
      `No route that is counted has the name ${listSome(idle)}. /api/v1/openapi.json lists them.`,
    );
  });
