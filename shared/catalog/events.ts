import type { CatalogEvents } from '../../schemas/catalog-api.ts';
import type { Context } from '../platform/context.ts';
import { invalidField } from '../platform/errors.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import { problemReplica } from './problems.ts';
import { entityReplica } from './rows.ts';
import { scoreReplica } from './scores.ts';

function parseCursor(since: string): number[][] {
  if (since === '0') return [];
  if (!/^\d+([._]\d+)+$/.test(since))
    throw invalidField('since', 'must be the cursor of an earlier answer, or 0');
  return since.split('_').map((shards) => shards.split('.').map(Number));
}

/** What changed in the catalog after `since`. It is answered from memory, and any instance takes any cursor. */
export async function listEventsSince(ctx: Context, since: string | undefined): Promise<CatalogEvents> {
  const mirrors = await Promise.all([
    loadMirror(ctx, entityReplica),
    loadMirror(ctx, problemReplica),
    loadMirror(ctx, scoreReplica),
  ]);
  const seen = since === undefined ? mirrors.map((mirror) => mirror.position()) : parseCursor(since);
  // An instance that is a moment behind the one that gave the cursor must not send the caller back.
  const cursor = mirrors
    .map((mirror, at) =>
      mirror
        .position()
        .map((seq, shard) => Math.max(seq, seen[at]?.[shard] ?? 0))
        .join('.'),
    )
    .join('_');
  const [entities, problems, scores] = mirrors.map((mirror, at) => mirror.findChangedSince(seen[at] ?? []));
  if (!entities) return { data: [], cursor, reset: true };

  const data: CatalogEvents['data'] = [...entities].map((entity_id) => {
    const version = mirrors[0].entries.get(entity_id)?.entity.version;
    return {
      type: !version ? 'entity.deleted' : version === 1 ? 'entity.created' : 'entity.updated',
      entity_id,
    };
  });
  if (problems?.size !== 0) data.push({ type: 'problems.changed', entity_id: null });
  if (scores?.size !== 0) data.push({ type: 'scores.changed', entity_id: null });
  return { data, cursor, reset: false };
}
