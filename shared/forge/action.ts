import type { TSchema } from '@sinclair/typebox';
import type { MoldSource, RunResource } from '../../schemas/forge-api.ts';
import type { Context } from '../platform/context.ts';
import type { FileChange } from '../platform/github/write-commit.ts';

/** A repository as a step names it, and the rights that writing there takes. */
export interface WriteTarget {
  owner: string;
  repo: string;
  need: 'push' | 'admin';
}

/** What an action gets besides its inputs. */
export interface ActionCall {
  /** Its actor is the requester, with the requester's own permissions. */
  ctx: Context;
  runId: string;
  /** Null for a built-in mold. */
  source: MoldSource | null;
  /** The mold is trusted, and an admin asked for the run or people approved it. */
  mayWriteAnywhere: boolean;
  /** Aborted when the step's time is up. */
  signal: AbortSignal;
  /** What an earlier attempt at this step saved. */
  memo: unknown;
  save: (memo: unknown) => Promise<void>;
  /** The run asked for a repository so lately that GitHub may not show it yet. */
  mayLag: () => boolean;
  /** Starts that time, during which a step waits if GitHub answers as though the repository were not there. */
  expectLag: () => void;
  /** The run's last commit on a branch, if it is so recent that GitHub may not show it yet. */
  findRecentCommit: (branchKey: string) => string | undefined;
  noteCommit: (branchKey: string, sha: string) => void;
  /** Adds to the list of what the run has made, which is kept even if the step then fails. */
  addResource: (resource: RunResource) => void;
  /** Adds an event to the run. */
  log: (message: string) => void;
  /** Takes the mold's secrets out of a value. Needed only for what goes elsewhere than into the run. */
  redact: <T>(value: T) => T;
  /** Renders a file of the mold's skeleton, in which `values` are `.name`. */
  renderSkeleton: (text: string, values: Record<string, unknown>) => string;
}

type Outputs = Record<string, unknown>;

export interface MoldActionResult {
  /** What later steps read as `steps.<id>.output`. */
  output?: Outputs;
  /** For a dry run to show. */
  files?: FileChange[];
}

export interface MoldAction<Inputs = unknown> {
  /** What a step names as its `action` or `adapter`. */
  id: string;
  /** The resolved inputs are checked against this, and get its defaults. */
  inputs: TSchema;
  /** Otherwise `secrets.X` in its inputs reads `***`. */
  receivesSecrets?: boolean;
  /** A sandboxed mold may not use it. */
  trustedOnly?: boolean;
  timeoutMs?: number;
  /** False if running it twice would do its work twice. It is then never repeated while its outcome is unknown. */
  isRepeatable?(inputs: Inputs): boolean;
  /** The existing repository that it writes to, so that a run can be refused before its first step. */
  target?(inputs: Inputs): WriteTarget;
  /** A check before the run's first step. It is made only if the inputs in `needs` are known by then. */
  preflight?: {
    needs: string[];
    /** Gets only those inputs. Throws what `run` would surely throw, and gives the outputs that are certain. */
    check(inputs: Inputs, ctx: Context): Promise<Outputs> | Outputs;
  };
  /** Called in place of `run` in a dry run, and must change nothing. Without it, a dry run only shows the inputs. */
  preview?(inputs: Inputs, call: ActionCall): Promise<MoldActionResult> | MoldActionResult;
  run(inputs: Inputs, call: ActionCall): Promise<MoldActionResult> | MoldActionResult;
}

export const defineAction = <Inputs>(
  action: { inputs: { static: Inputs } } & NoInfer<MoldAction<Inputs>>,
): MoldAction => action;

/** Fails a step, with a message for the requester. */
export class StepError extends Error {
  constructor(
    message: string,
    /** `final`: trying again cannot help. `transient`: it may. `unknown`: the work may have been done. */
    readonly kind: 'final' | 'transient' | 'unknown' = 'final',
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The requester may not write to a repository. */
export class WriteDeniedError extends StepError {}

/** GitHub does not show a repository, which may be because it is new. */
export class NoRepositoryError extends StepError {}
