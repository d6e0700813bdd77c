import type { DirectorySettings } from '../../../schemas/config/directory.ts';
import { toFields, toNonBlank } from '../../core/values.ts';
import type { Context } from '../context.ts';
import { notConfigured } from '../errors.ts';
import { OktaAppAuth, SERVICE_APP_ADVICE } from './service-app.ts';
import { fetchOkta, getOktaOrigin, OktaError, toOktaError, type OktaResponse } from './transport.ts';

export interface OktaUser {
  id: string;
  email: string;
  login: string;
  name: string;
  title: string | null;
  department: string | null;
  active: boolean;
  /** Not active because they have not begun yet. */
  staged?: true;
}

/** The app that a group was imported from. */
export interface OktaGroupSource {
  id: string;
  active_directory: boolean;
}

export interface OktaGroup {
  id: string;
  name: string;
  description: string | null;
  kind: 'built_in' | 'distribution' | 'ordinary';
  /** Okta's own groups have none. */
  source?: OktaGroupSource;
}

export interface OktaPage<T> {
  items: T[];
  /** Pass it back to get the next page. */
  next: string | undefined;
}

const TOKEN_ADVICE =
  'Check directory.api_token, and that its creator is active and may read users and groups.';
/** Someone who is locked out, or whose password has expired, still works here. */
const INACTIVE = ['STAGED', 'SUSPENDED', 'DEPROVISIONED'];

const unexpectedAnswer = () =>
  new OktaError('The answer was not that of an Okta API. Check directory.domain.');

function toUser(json: unknown): OktaUser {
  const { id, status, profile } = toFields(json);
  const { login, email, firstName, lastName, displayName, title, department } = toFields(profile);
  if (typeof id !== 'string' || typeof login !== 'string') throw unexpectedAnswer();
  const fullName = [toNonBlank(firstName), toNonBlank(lastName)].join(' ');
  return {
    id,
    login,
    email: toNonBlank(email) ?? login,
    name: toNonBlank(displayName) ?? toNonBlank(fullName) ?? login,
    title: toNonBlank(title),
    department: toNonBlank(department),
    active: !INACTIVE.includes(toNonBlank(status) ?? ''),
    ...(status === 'STAGED' && { staged: true }),
  };
}

function toSource(group: unknown): OktaGroupSource {
  const { source, objectClass, _links } = toFields(group);
  const linked = toNonBlank(toFields(toFields(_links).source).href)
    ?.split('/')
    .at(-1);
  return {
    id: toNonBlank(toFields(source).id) ?? linked ?? 'unknown',
    active_directory: Array.isArray(objectClass) && objectClass.includes('okta:windows_security_principal'),
  };
}

function toGroup(json: unknown): OktaGroup {
  const { id, type, profile } = toFields(json);
  const { name, description, groupType } = toFields(profile);
  if (typeof id !== 'string' || typeof name !== 'string') throw unexpectedAnswer();
  const kind = type === 'BUILT_IN' ? 'built_in' : groupType === 'Distribution' ? 'distribution' : 'ordinary';
  const isOwn = type === 'OKTA_GROUP' || type === 'BUILT_IN';
  return { id, name, description: toNonBlank(description), kind, ...(!isOwn && { source: toSource(json) }) };
}

/** Okta's Management API. Its failures are those of transport.ts. */
export class OktaClient {
  readonly settings: DirectorySettings;
  private readonly origin: string;

  constructor(private readonly ctx: Context) {
    const { directory } = ctx.config;
    if (!directory)
      throw notConfigured('No directory is set up. Add a directory section with your Okta domain.');
    this.settings = directory;
    this.origin = getOktaOrigin(directory);
  }

  /** Everyone but the deprovisioned. */
  fetchUsers(next = 'users?limit=200'): Promise<OktaPage<OktaUser>> {
    return this.page(next, toUser);
  }

  fetchGroups(next = 'groups?limit=200'): Promise<OktaPage<OktaGroup>> {
    return this.page(next, toGroup);
  }

  /** Undefined when the group has been deleted. */
  fetchMemberIds(group: string, next?: string): Promise<OktaPage<string> | undefined> {
    const first = `groups/${encodeURIComponent(group)}/users?limit=1000`;
    return ignoreMissing(this.page(next ?? first, (json) => toUser(json).id));
  }

  async fetchUser(id: string): Promise<OktaUser | undefined> {
    const answer = await ignoreMissing(this.get(`users/${encodeURIComponent(id)}`));
    const user = answer && toUser(answer.body);
    // Okta also finds people by login and by its short form here, and another provider's `sub` may be one.
    return user?.id === id ? user : undefined;
  }

  async fetchUsersByEmail(email: string): Promise<OktaUser[]> {
    const quoted = JSON.stringify(email);
    const search = `profile.email eq ${quoted} or profile.login eq ${quoted}`;
    return (await this.fetchUsers(`users?limit=200&search=${encodeURIComponent(search)}`)).items;
  }

  async fetchUserGroups(user: string): Promise<OktaGroup[]> {
    const groups: OktaGroup[] = [];
    let next: string | undefined = `users/${encodeURIComponent(user)}/groups`;
    while (next) {
      const page: OktaPage<OktaGroup> = await this.fetchGroups(next);
      groups.push(...page.items);
      next = page.next;
    }
    return groups;
  }

  /** Tries each right that a sync needs. */
  async checkAccess(): Promise<void> {
    await this.fetchUsers('users?limit=1');
    await this.fetchGroups('groups?limit=1');
  }

  private async page<T>(path: string, read: (json: unknown) => T): Promise<OktaPage<T>> {
    const { body, headers } = await this.get(path);
    if (!Array.isArray(body)) throw unexpectedAnswer();
    const link = /<([^>]+)>\s*;\s*rel="?next"?/.exec(headers.get('link') ?? '')?.[1];
    // Only the path is followed: the credentials go to the configured domain, whichever the link names.
    const url = link === undefined ? undefined : new URL(link, this.origin);
    const next = url && url.pathname + url.search;
    if (next === path) throw unexpectedAnswer();
    return { items: body.map(read), next };
  }

  private async get(path: string): Promise<OktaResponse> {
    const { ctx } = this;
    const { service_app, api_token } = this.settings;
    const url = new URL(this.origin + (path.startsWith('/') ? path : `/api/v1/${path}`));
    const app = service_app && ctx.memoize(OktaAppAuth, () => new OktaAppAuth(service_app));
    const ask = async () => {
      const credentials = (await app?.buildHeaders(ctx, url)) ?? {
        authorization: `SSWS ${await ctx.secrets.get(api_token, 'directory.api_token')}`,
      };
      return fetchOkta(ctx, url, { headers: { accept: 'application/json', ...credentials } });
    };
    let answer = await ask();
    // The token may have been revoked, or be from before the app was granted a scope.
    if (app && [401, 403].includes(answer.status)) {
      app.forgetToken();
      answer = await ask();
    }
    if (answer.status !== 200) throw toOktaError(answer, app ? SERVICE_APP_ADVICE : TOKEN_ADVICE);
    return answer;
  }
}

const ignoreMissing = <T>(call: Promise<T>): Promise<T | undefined> =>
  call.catch((error: unknown) => {
    if (error instanceof OktaError && error.httpStatus === 404) return undefined;
    throw error;
  });
