import type { EntityDraft } from '../../../schemas/entity.ts';
import { packDraft } from '../../catalog/large-values.ts';
import { countJsonBytes } from '../../core/batches.ts';
import { writeManifests } from '../../formats/write.ts';
import { audit } from '../../platform/audit.ts';
import type { Context } from '../../platform/context.ts';
import { gitopsLimits } from '../../platform/limits/gitops.ts';
import type { Transaction } from '../../platform/store/transaction.ts';
import { addToHistory } from '../history.ts';
import type { IncomingChange } from './plan-pull.ts';

function formatDraft(draft: EntityDraft | undefined): string {
  if (!draft) return '';
  const fits = countJsonBytes(draft) <= gitopsLimits.conflictVersionBytes;
  return writeManifests([fits ? draft : packDraft(draft).draft], 'portico');
}

/** Keeps the portal's version of an entity that Git's is replacing. */
export function recordConflict(
  ctx: Context,
  tx: Transaction,
  { key, path, draft }: IncomingChange,
  loser: { draft: EntityDraft | undefined; by: string; commit: string | undefined },
): void {
  const [lost, kept] = [formatDraft(loser.draft), formatDraft(draft)];
  audit(ctx, tx, { action: 'gitops.conflicted', id: key, name: key, before: lost, after: kept });
  addToHistory(ctx, tx, {
    direction: 'pull',
    commit: loser.commit,
    message: `Both sides changed ${key}, and Git’s version was kept`,
    files: 1,
    conflict: { entity: key, path, changedBy: loser.by, lost, kept },
  });
}
