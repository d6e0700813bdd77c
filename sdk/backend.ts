import type { Hono } from 'hono';
import type {
  Caller,
  Entity,
  EntityLink,
  Kind,
  Lifecycle,
  Permission,
  PluginConfig,
  RelationType,
  Tier,
} from './common.ts';

export type PluginLogger = Record<
  'info' | 'warn' | 'error',
  (message: string, fields?: Record<string, unknown>) => void
>;

/**
 * Made anew for each call. One process serves every tenant, so keep none of it between calls.
 * @example await fetch(`${ctx.config.apiUrl}/shifts`, { signal: ctx.signal })
 */
export interface PluginContext<Config = PluginConfig> {
  tenant: string;
  /** The tenant's settings, secrets included. */
  config: Config;
  /** Writes to Portico's log, without the values of secret settings. */
  logger: PluginLogger;
  /** Aborted when the call's time is up. Pass it to `fetch`. */
  signal: AbortSignal;
  getEntity(id: string): Promise<Entity | undefined>;
}

export interface RouteContext<Config = PluginConfig> extends PluginContext<Config> {
  caller: Caller;
}

/** @example { path: '/me', permission: 'signed-in', handler: (app) => app.get('/', (c) => c.json(c.env.caller)) } */
export interface BackendRoute<Config = PluginConfig> {
  /** Under `/api/v1/plugins/<id>`, such as `/incidents`. It answers for everything below it too. */
  path: string;
  /** What a caller needs. No plugin route is open to the signed-out. */
  permission: Permission | 'signed-in';
  /** Adds handlers, with paths relative to `path`. They find their context in `c.env`. */
  handler(app: Hono<{ Bindings: RouteContext<Config> }>): void;
}

export interface ActionContext<Config = PluginConfig> extends RouteContext<Config> {
  runId: string;
  /** Adds a line to the run's events, which the requester reads. */
  log(message: string): void;
}

/** `failed` says that nothing was done. Throw when that is not known. */
export type ActionResult =
  { status: 'success'; outputs?: Record<string, unknown> } | { status: 'failed'; error: string };

/** @example { id: 'oncall.page', version: 'v1', schema: { input: {} }, handler: () => ({ status: 'success' }) } */
export interface ActionProvider<Config = PluginConfig, Input = Record<string, unknown>> {
  /** A step names it as `<id>@<version>`, or as `<id>` for the version that was registered first. */
  id: string;
  version: string;
  /** `input` is a JSON Schema. A step's inputs are held to it, and get its defaults. */
  schema: { input: object };
  /** Running it twice does no harm, so a step that throws may be tried again. */
  repeatable?: boolean;
  /** Molds from untrusted repositories may use it too. */
  allowSandboxed?: boolean;
  /** Not called in a dry run. */
  handler(ctx: ActionContext<Config>, input: Input): Promise<ActionResult> | ActionResult;
}

/** What a provider says about an entity. Files, annotations and edits take precedence, field by field. */
export interface ProvidedEntity {
  kind: Kind;
  name: string;
  namespace?: string;
  title?: string;
  description?: string;
  type?: string;
  tier?: Tier;
  owner_ref?: string;
  lifecycle?: Lifecycle;
  tags?: string[];
  labels?: Record<string, string>;
  annotations?: Record<string, string>;
  links?: EntityLink[];
  spec?: Record<string, unknown>;
  /** A target is `[kind:]namespace/name`. */
  relations?: { type: RelationType; target: string }[];
}

/** @example { id: 'queues', async *ingest() { yield { kind: 'resource', name: 'orders' }; } } */
export interface CatalogProvider<Config = PluginConfig> {
  id: string;
  /** 60 by default, and 5 at the least. */
  intervalMinutes?: number;
  /** Yields all of its entities; those that it leaves out are withdrawn. Throw if the list is not complete. */
  ingest(ctx: PluginContext<Config>): AsyncIterable<ProvidedEntity>;
}

/**
 * What a backend entry's `registerBackendPlugin` receives.
 * @example export const registerBackendPlugin = (sdk: BackendSdk) => sdk.registerCatalogProvider(queues);
 */
export interface BackendSdk<Config = PluginConfig> {
  registerBackendRoute(route: BackendRoute<Config>): void;
  registerActionProvider<Input>(action: ActionProvider<Config, Input>): void;
  registerCatalogProvider(provider: CatalogProvider<Config>): void;
}
