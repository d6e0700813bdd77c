import { randomUUID } from 'node:crypto';
import type { SamlIdentity, Webhook } from '../types.ts';
import {
  blankRepository,
  fullName,
  sameName,
  stableId,
  type Organization,
  type Repository,
} from './model.ts';
import { loadRepositories, saveRepository } from './storage.ts';

/** Brings the state up to date with something outside it. */
export interface Mirror {
  /** Finds organizations and repositories that have come or gone. */
  discover(): void;
  refresh(repo: Repository): void;
}

const isLive = (repo: Repository): boolean => !repo.deleted && !repo.folder?.missing;

export const newWebhook = (event: string, payload: Webhook['payload']): Webhook => ({
  id: randomUUID(),
  event,
  payload,
});

/** All that the stand-in knows. */
export class Hub {
  url = '';
  mirror?: Mirror;
  onWebhook?: (webhook: Webhook) => void;
  /** Deleted repositories stay, so that no id is used twice. */
  readonly byId = new Map<number, Repository>();
  readonly organizations = new Map<string, Organization>();
  readonly enterprises = new Map<string, SamlIdentity[] | null>();
  private readonly refreshed = new Set<Repository>();
  private readonly unsaved = new Set<Repository>();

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

  fresh(repo: Repository): Repository {
    if (this.refreshed.has(repo)) return repo;
    this.refreshed.add(repo);
    this.mirror?.refresh(repo);
    return repo;
  }

  changed(repo: Repository): void {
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

  organization(login: string): Organization | undefined {
    return this.organizations.get(login.toLowerCase());
  }

  ensureOrganization(login: string): Organization {
    const org = this.organization(login) ?? {
      id: stableId(login),
      login,
      members: [],
      identities: null,
      teams: [],
    };
    this.organizations.set(login.toLowerCase(), org);
    return org;
  }

  add(owner: string, name: string): Repository {
    let id = stableId(`${owner}/${name}`);
    while (this.byId.has(id)) id += 1;
    const repo = blankRepository(id, this.ensureOrganization(owner).login, name);
    this.byId.set(id, repo);
    this.changed(repo);
    return repo;
  }

  /** By name, and not yet refreshed: a listing refreshes only the page that it serves. */
  repositoriesOf(org: string): Repository[] {
    return [...this.byId.values()]
      .filter((repo) => isLive(repo) && sameName(repo.owner, org))
      .sort((a, b) => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1));
  }

  withId(id: number): Repository | undefined {
    const repo = this.byId.get(id);
    return repo && isLive(repo) ? this.fresh(repo) : undefined;
  }

  named(name: string): Repository | undefined {
    return this.first((repo) => sameName(fullName(repo), name));
  }

  /** By its present name or, while nothing has taken that name since, a former one. */
  everNamed(name: string): Repository | undefined {
    return this.named(name) ?? this.first((repo) => repo.formerNames.includes(name.toLowerCase()));
  }

  private first(matches: (repo: Repository) => boolean): Repository | undefined {
    for (const repo of this.byId.values()) if (isLive(repo) && matches(repo)) return this.fresh(repo);
    return undefined;
  }
}
