import type { DoctorCheck } from '../../../schemas/doctor.ts';
import { matchesRoute } from '../../access/rate-limit.ts';
import { scanUsers } from '../../access/users.ts';
import { pluralize } from '../../core/plural.ts';
import type { Context } from '../../platform/context.ts';
import type { Route } from '../../platform/http/route.ts';
import { getTrustedEmail, usesEmailAsGroup } from '../../platform/identity/trusted-email.ts';
import { formatFirstFew, ok, runCheck, warning } from './check.ts';

/** Portico cannot tell if a provider lets strangers register, so it warns of any unrestricted default role. */
export const checkDefaultRole = (ctx: Context): Promise<DoctorCheck> =>
  runCheck('admission', 'auth.default_role', () => {
    const { auth } = ctx.config;
    if (!auth?.default_role) return ok('Only people who were given a role come in');
    if (auth.allowed_domains.length > 0 || Object.keys(auth.required_claims).length > 0)
      return ok('Only people who pass auth.allowed_domains and auth.required_claims come in');
    return warning(
      `Anyone whom ${auth.issuer} signs in gets the role ${auth.default_role}. With Google, or a provider where people can register, that is the whole world. Set auth.required_claims (hd, for Google) or auth.allowed_domains.`,
    );
  });

export const checkAddresses = (ctx: Context): Promise<DoctorCheck> =>
  runCheck('addresses', null, async () => {
    const { auth } = ctx.config;
    const [unjudged, denied]: [string[], string[]] = [[], []];
    for await (const user of scanUsers(ctx)) {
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
        `The address of ${pluralize(count, 'person', 'people')} is not trusted, so it gives no ownership, team, directory group or GitHub link.`,
      unjudged.length > 0 &&
        `The provider has not said whether it verified ${formatFirstFew(unjudged)}. Have it send email_verified (xms_edov, for Entra), or list the domain in auth.trusted_email_domains. For someone last seen by an earlier release, either counts once they next use the portal.`,
      denied.length > 0 &&
        `It calls ${formatFirstFew(denied)} unverified, or sends only a username. Mend that at the provider, or set auth.email_claim.`,
    ].filter(Boolean);
    return sentences.length > 0 ? warning(sentences.join(' ')) : ok('Every address is trusted');
  });

export const checkRouteLimits = (ctx: Context, routes: Route[]): Promise<DoctorCheck> =>
  runCheck('rate_limits', 'rate_limits.routes', () => {
    const names = Object.keys(ctx.config.rate_limits.routes);
    const counted = routes.filter(({ rate }) => rate !== 'none');
    const idle = names.filter((name) => !counted.some((route) => matchesRoute(name, route)));
    if (idle.length === 0) return ok(`Single routes have ${pluralize(names.length, 'limit')} of their own`);
    return warning(
      `No route that is counted has the name ${formatFirstFew(idle)}. /api/v1/openapi.json lists them.`,
    );
  });
