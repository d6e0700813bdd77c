import type { EntityDraft } from '../../schemas/entity.ts';
import type { Repository } from '../core/repository.ts';
import type { Context } from '../platform/context.ts';
import type { TreeFile } from '../platform/github/tree.ts';

export type { Repository, TreeFile };

/** An entity that the repository gives. */
export interface RepositoryEntity {
  /**
   * In outline: identity, title, type, owner, annotations, and of `spec` only `readme`, `docs`, `techDocsRef`,
   * `runbooks`, `changelog` and `doc_links`. The catalog has the rest.
   */
  draft: EntityDraft;
  /** Its manifest, or null for the entity inferred from a repository that has none. */
  path: string | null;
}

/** One repository at one commit. */
export interface RepositoryView {
  repository: Repository;
  /** By path, without symlinks, submodules and excluded paths. */
  files: ReadonlyMap<string, TreeFile>;
  /** When false, a file that is not listed may still exist, so nothing may be removed. */
  complete: boolean;
  /** A recrawl: read everything again, whatever SHAs are remembered. */
  forced: boolean;
  /** Names the recrawl, so that a collector that pauses can remember what it has read again. */
  recrawl?: string;
  /** True once the worker's time is running out: store what is done, then `throw new JobPauseError()`. */
  isOutOfTime?: () => boolean;
  /** Those of all its manifests, changed or not. */
  entities: readonly RepositoryEntity[];
  /**
   * A file's exact bytes, or undefined if it is not listed or is over the size limit. Calls made together
   * (`Promise.all`) share requests, and a file is downloaded once for all collectors. A failure rejects: let it through.
   */
  read: (path: string) => Promise<Uint8Array | undefined>;
}

export interface CollectorResult {
  /** How many documents it now holds for the repository, which a recrawl reports. */
  documents?: number;
}

export type RepositoryIdentity = Pick<Repository, 'id' | 'full_name'>;

/**
 * Takes what one feature needs from repositories. It keeps its own record of SHAs by repository id, and reads
 * only what changed. Both methods may run twice, and never at once for one repository. One that throws stops no
 * other collector: the failure is shown as a problem, and the repository is crawled again until it succeeds.
 */
export interface Collector {
  /** Shown to admins, and stored. */
  name: string;
  /** The settings that its result depends on. When they change, every repository is collected again. */
  dependsOn?(ctx: Context): unknown;
  /**
   * Called when the commit or anything else in `repository` has changed. After a rename or a transfer, the id is
   * the same and the name and URL are new: compare them with those that were stored.
   */
  collect(ctx: Context, view: RepositoryView): Promise<CollectorResult>;
  /** The repository is gone, or no longer crawled. */
  remove(ctx: Context, repository: RepositoryIdentity): Promise<void>;
}

declare module '../platform/feature.ts' {
  interface FeatureParts {
    collector: Collector;
  }
}
