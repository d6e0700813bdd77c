import type { EntityDraft } from '../../schemas/entity.ts';
import { pack } from '../catalog/large-values.ts';
import { jsonBytes } from '../core/batches.ts';
import { writeManifests } from '../formats/write.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { gitopsLimits } from '../platform/limits/gitops.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { addToHistory } from './history.ts';
import type { Incoming } from './plan-pull.ts';

function asYaml(draft: EntityDraft | undefined): string {
  if (!draft) return '';
  const fits = jsonBytes(draft) <= gitopsLimits.conflictVersionBytes;
  return writeManifests([fits ? draft : pack(draft).draft], 'portico');
}

/** Keeps the portal's version of an entity that Git's is replacing. */
export function recordConflict(
  ctx: Context,
  tx: Transaction,
  { key, path, draft }: Incoming,
  loser: { draft: EntityDraft | undefined; by: string; commit: string | undefined },
): void {
  const [lost, kept] = [asYaml(loser.draft), asYaml(draft)];
  audit(ctx, tx, { action: 'gitops.conflicted', id: key, name: key, before: lost, after: kept });
  addToHistory(ctx, tx, {
    direction: 'pull',
    commit: loser.commit,
    message: `Both sides changed ${key}, and Git’s version was kept`,
    files: 1,
    conflict: { entity: key, path, changedBy: loser.by, lost, kept },
  });
}
