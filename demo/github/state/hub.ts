import { randomUUID } from 'node:crypto';
import type { SamlIdentity, Webhook } from '../types.ts';
import { createBlankRepo, isSameName, toFullName, toStableId, type HubOrg, type HubRepo } from './model.ts';
import { loadRepositories, saveRepository } from './storage.ts';

/** Brings the state up to date with something outside it. */
export interface HubMirror {
  /** Finds organizations and repositories that have come or gone. */
  discover(): void;
  refresh(repo: HubRepo): void;
}

const isLive = (repo: HubRepo): boolean => !repo.deleted && !repo.folder?.missing;

export const createWebhook = (event: string, payload: Webhook['payload']): Webhook => ({
  id: randomUUID(),
  event,
  payload,
});

/** The GitHub stand-in's state: its organizations and repositories. */
export class Hub {
  url = '';
  mirror?: HubMirror;
  onWebhook?: (webhook: Webhook) => void;
  /** Deleted repositories stay, so that no id is used twice. */
  readonly byId = new Map<number, HubRepo>();
  readonly organizations = new Map<string, HubOrg>();
  readonly enterprises = new Map<string, { identities: SamlIdentity[] | null; protocol: 'saml' | 'oidc' }>();
  private readonly refreshed = new Set<HubRepo>();
  private readonly unsaved = new Set<HubRepo>();

  constructor(private readonly dataDir?: string) {
    for (const repo of dataDir ? loadRepositories(dataDir) : []) {
      this.byId.set(repo.id, repo);
      if (!repo.folder?.path.startsWith(`${repo.owner}/`)) this.ensureOrganization(repo.owner);
    }
  }

  /** Starts a request or a control, within which each repository is refreshed at most once. */
  begin(): void {
    this.refreshed.clear();
    this.mirror?.discover();
  }

  refresh(repo: HubRepo): HubRepo {
    if (this.refreshed.has(repo)) return repo;
    this.refreshed.add(repo);
    this.mirror?.refresh(repo);
    return repo;
  }

  markChanged(repo: HubRepo): void {
    if (this.dataDir) this.unsaved.add(repo);
  }

  save(): void {
    for (const repo of this.unsaved) if (this.dataDir) saveRepository(this.dataDir, repo);
    this.unsaved.clear();
  }

  announce(webhook: Webhook): Webhook {
    this.onWebhook?.(webhook);
    return webhook;
  }

  organization(login: string): HubOrg | undefined {
    return this.organizations.get(login.toLowerCase());
  }

  ensureOrganization(login: string): HubOrg {
    const org = this.organization(login) ?? {
      id: toStableId(login),
      login,
      members: [],
      identities: null,
      teams: [],
    };
    this.organizations.set(login.toLowerCase(), org);
    return org;
  }

  add(owner: string, name: string): HubRepo {
    let id = toStableId(`${owner}/${name}`);
    while (this.byId.has(id)) id += 1;
    const repo = createBlankRepo(id, this.ensureOrganization(owner).login, name);
    this.byId.set(id, repo);
    this.markChanged(repo);
    return repo;
  }

  /** By name, and not yet refreshed: a listing refreshes only the page that it serves. */
  listRepositories(org: string): HubRepo[] {
    return [...this.byId.values()]
      .filter((repo) => isLive(repo) && isSameName(repo.owner, org))
      .sort((a, b) => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1));
  }

  findById(id: number): HubRepo | undefined {
    const repo = this.byId.get(id);
    return repo && isLive(repo) ? this.refresh(repo) : undefined;
  }

  findByName(name: string): HubRepo | undefined {
    return this.findFirst((repo) => isSameName(toFullName(repo), name));
  }

  /** By its present name or, while nothing has taken that name since, a former one. */
  findByAnyName(name: string): HubRepo | undefined {
    return this.findByName(name) ?? this.findFirst((repo) => repo.formerNames.includes(name.toLowerCase()));
  }

  private findFirst(matches: (repo: HubRepo) => boolean): HubRepo | undefined {
    for (const repo of this.byId.values()) if (isLive(repo) && matches(repo)) return this.refresh(repo);
    return undefined;
  }
}
