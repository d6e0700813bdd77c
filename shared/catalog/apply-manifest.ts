import type { ApplyResult } from '../../schemas/catalog-api.ts';
import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { readManifest } from '../formats/read.ts';
import { toDocument } from '../formats/write.ts';
import type { Context } from '../platform/context.ts';
import { invalid } from '../platform/errors.ts';
import { applyDrafts, type AppliedDraft } from './apply.ts';

const ERRORS_IN_MESSAGE = 3;

function createApplyError(errors: Diagnostic[]) {
  const first = errors.slice(0, ERRORS_IN_MESSAGE).map(({ line, message }) => `line ${line}: ${message}`);
  const more = errors.length > first.length ? `; and ${errors.length - first.length} more` : '';
  return invalid(`Nothing was applied. ${first.join('; ')}${more}`, errors);
}

function toAppliedEntity({ id, draft: { kind, namespace, name }, action, before, after }: AppliedDraft) {
  const toChangedDocument = (draft: AppliedDraft['before']) =>
    draft && action !== 'unchanged' ? { ...toDocument(draft, 'portico') } : undefined;
  return {
    id,
    kind,
    namespace,
    name,
    action,
    before: toChangedDocument(before),
    after: toChangedDocument(after),
  };
}

/** Applies a file of any format. Strictly, one error stops all of it; leniently, only bad fields are left out. */
export async function applyManifest(
  ctx: Context,
  content: string | Uint8Array,
  { dry_run = false, strict = true }: { dry_run?: boolean; strict?: boolean },
): Promise<ApplyResult> {
  const { entities, diagnostics, skipped, locations } = await readManifest(content, { strict });
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length > 0 && (strict || entities.length === 0)) throw createApplyError(errors);
  if (entities.length === 0 && locations.length === 0 && diagnostics.length === 0) {
    throw invalid(
      skipped && skipped !== 'not-a-manifest'
        ? `This is a ${skipped} file, which holds no entity`
        : 'The file holds no entity',
    );
  }
  const drafts = entities.map(({ draft }) => draft);
  const applied = await applyDrafts(ctx, drafts, { dryRun: dry_run });
  const count = (wanted: AppliedDraft['action']) => applied.filter(({ action }) => action === wanted).length;
  return {
    dry_run,
    created: count('created'),
    updated: count('updated'),
    unchanged: count('unchanged'),
    entities: applied.map(toAppliedEntity),
    errors,
    warnings: diagnostics.filter(({ severity }) => severity === 'warning'),
  };
}
