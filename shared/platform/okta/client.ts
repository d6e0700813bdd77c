import type { DirectorySettings } from '../../../schemas/config/directory.ts';
import { fieldsOf, filledText } from '../../core/values.ts';
import type { Context } from '../context.ts';
import { notConfigured } from '../errors.ts';
import { SERVICE_APP_ADVICE, ServiceApp } from './service-app.ts';
import { OktaError, originOf, refusal, send, type Answer } from './transport.ts';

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
export interface GroupSource {
  id: string;
  active_directory: boolean;
}

export interface OktaGroup {
  id: string;
  name: string;
  description: string | null;
  kind: 'built_in' | 'distribution' | 'ordinary';
  /** Okta's own groups have none. */
  source?: GroupSource;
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

const unexpected = () => new OktaError('The answer was not that of an Okta API. Check directory.domain.');

function toUser(json: unknown): OktaUser {
  const { id, status, profile } = fieldsOf(json);
  const { login, email, firstName, lastName, displayName, title, department } = fieldsOf(profile);
  if (typeof id !== 'string' || typeof login !== 'string') throw unexpected();
  const fullName = [filledText(firstName), filledText(lastName)].join(' ');
  return {
    id,
    login,
    email: filledText(email) ?? login,
    name: filledText(displayName) ?? filledText(fullName) ?? login,
    title: filledText(title),
    department: filledText(department),
    active: !INACTIVE.includes(filledText(status) ?? ''),
    ...(status === 'STAGED' && { staged: true }),
  };
}

function toSource(group: unknown): GroupSource {
  const { source, objectClass, _links } = fieldsOf(group);
  const linked = filledText(fieldsOf(fieldsOf(_links).source).href)
    ?.split('/')
    .at(-1);
  return {
    id: filledText(fieldsOf(source).id) ?? linked ?? 'unknown',
    active_directory: Array.isArray(objectClass) && objectClass.includes('okta:windows_security_principal'),
  };
}

function toGroup(json: unknown): OktaGroup {
  const { id, type, profile } = fieldsOf(json);
  const { name, description, groupType } = fieldsOf(profile);
  if (typeof id !== 'string' || typeof name !== 'string') throw unexpected();
  const kind = type === 'BUILT_IN' ? 'built_in' : groupType === 'Distribution' ? 'distribution' : 'ordinary';
  const isOwn = type === 'OKTA_GROUP' || type === 'BUILT_IN';
  return { id, name, description: filledText(description), kind, ...(!isOwn && { source: toSource(json) }) };
}

/** Okta's Management API. Its failures are those of transport.ts. */
export class Okta {
  readonly settings: DirectorySettings;
  private readonly origin: string;

  constructor(private readonly ctx: Context) {
    const { directory } = ctx.config;
    if (!directory)
      throw notConfigured('No directory is set up. Add a directory section with your Okta domain.');
    this.settings = directory;
    this.origin = originOf(directory);
  }

  /** Everyone but the deprovisioned. */
  users(next = 'users?limit=200'): Promise<OktaPage<OktaUser>> {
    return this.page(next, toUser);
  }

  groups(next = 'groups?limit=200'): Promise<OktaPage<OktaGroup>> {
    return this.page(next, toGroup);
  }

  /** Undefined when the group has been deleted. */
  memberIds(group: string, next?: string): Promise<OktaPage<string> | undefined> {
    const first = `groups/${encodeURIComponent(group)}/users?limit=1000`;
    return unlessMissing(this.page(next ?? first, (json) => toUser(json).id));
  }

  async userWithId(id: string): Promise<OktaUser | undefined> {
    const answer = await unlessMissing(this.get(`users/${encodeURIComponent(id)}`));
    const user = answer && toUser(answer.body);
    // Okta also finds people by login and by its short form here, and another provider's `sub` may be one.
    return user?.id === id ? user : undefined;
  }

  async usersWithEmail(email: string): Promise<OktaUser[]> {
    const quoted = JSON.stringify(email);
    const search = `profile.email eq ${quoted} or profile.login eq ${quoted}`;
    return (await this.users(`users?limit=200&search=${encodeURIComponent(search)}`)).items;
  }

  async groupsOf(user: string): Promise<OktaGroup[]> {
    const groups: OktaGroup[] = [];
    let next: string | undefined = `users/${encodeURIComponent(user)}/groups`;
    while (next) {
      const page: OktaPage<OktaGroup> = await this.groups(next);
      groups.push(...page.items);
      next = page.next;
    }
    return groups;
  }

  /** Tries each right that a sync needs. */
  async check(): Promise<void> {
    await this.users('users?limit=1');
    await this.groups('groups?limit=1');
  }

  private async page<T>(path: string, read: (json: unknown) => T): Promise<OktaPage<T>> {
    const { body, headers } = await this.get(path);
    if (!Array.isArray(body)) throw unexpected();
    const link = /<([^>]+)>\s*;\s*rel="?next"?/.exec(headers.get('link') ?? '')?.[1];
    // Only the path is followed: the credentials go to the configured domain, whichever the link names.
    const url = link === undefined ? undefined : new URL(link, this.origin);
    const next = url && url.pathname + url.search;
    if (next === path) throw unexpected();
    return { items: body.map(read), next };
  }

  private async get(path: string): Promise<Answer> {
    const { ctx } = this;
    const { service_app, api_token } = this.settings;
    const url = new URL(this.origin + (path.startsWith('/') ? path : `/api/v1/${path}`));
    const app = service_app && ctx.remember(ServiceApp, () => new ServiceApp(service_app));
    const ask = async () => {
      const credentials = (await app?.headersFor(ctx, url)) ?? {
        authorization: `SSWS ${await ctx.secrets.get(api_token, 'directory.api_token')}`,
      };
      return send(ctx, url, { headers: { accept: 'application/json', ...credentials } });
    };
    let answer = await ask();
    // The token may have been revoked, or be from before the app was granted a scope.
    if (app && [401, 403].includes(answer.status)) {
      app.forgetToken();
      answer = await ask();
    }
    if (answer.status !== 200) throw refusal(answer, app ? SERVICE_APP_ADVICE : TOKEN_ADVICE);
    return answer;
  }
}

const unlessMissing = <T>(call: Promise<T>): Promise<T | undefined> =>
  call.catch((error: unknown) => {
    if (error instanceof OktaError && error.httpStatus === 404) return undefined;
    throw error;
  });
