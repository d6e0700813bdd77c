// What GitHub says about the credentials that a client uses.

import { ignoreMissing } from '../errors.ts';
import { SECOND } from '../limits/units.ts';
import type { GitHub } from './client.ts';

/** Asking costs no quota. An Enterprise Server with no limits answers 404. */
export async function fetchQuotas({ octokit }: GitHub) {
  const resources = (await ignoreMissing(octokit.rest.rateLimit.get()))?.data.resources;
  return (['core', 'graphql'] as const).flatMap((resource) => {
    const quota = resources?.[resource];
    if (!quota) return [];
    return { resource, limit: quota.limit, remaining: quota.remaining, resetAt: quota.reset * SECOND };
  });
}

/** What an organization has granted the App. The client must act as the App itself. */
export async function fetchAppGrants({ octokit }: GitHub, org: string) {
  const { permissions, events } = (await octokit.rest.apps.getOrgInstallation({ org })).data;
  return { permissions, events };
}

/** Undefined if the organization is out of sight. Only a classic token states its scopes. */
export async function fetchOrganizationAccess({ octokit }: GitHub, org: string) {
  const listing = await ignoreMissing(octokit.rest.repos.listForOrg({ org, per_page: 1 }));
  if (!listing) return undefined;
  return {
    seesRepositories: listing.data.length > 0,
    scopes: listing.headers['x-oauth-scopes']?.split(/,\s*/),
  };
}
