import type { Static } from '@sinclair/typebox';
import { EntityDraft, type Entity } from '../../../../schemas/entity.ts';
import { ACTION_INPUTS, ADAPTER_INPUTS } from '../../../../schemas/mold-actions.ts';
import { DEFAULT_NAMESPACE } from '../../../../schemas/vocabulary.ts';
import { applyDrafts } from '../../../catalog/apply.ts';
import { loadCatalog, toEntitySummary, type Catalog } from '../../../catalog/entity-index.ts';
import { formatReference, parseOwner, toEntityKey, toEntityPath } from '../../../core/reference.ts';
import { compact } from '../../../core/values.ts';
import { parseShoehornType } from '../../../formats/shoehorn.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import { requireValid } from '../../../platform/validation.ts';
import { defineAction, StepError, type ActionCall } from '../../action.ts';
import { matchesFilters } from '../../choices.ts';

type Registration = Static<(typeof ACTION_INPUTS)['catalog.entity.register']>;

const DEFAULT_LIMIT = 100;

function toDraft(inputs: Registration): EntityDraft {
  const { service_id, name, namespace, description, lifecycle, tier, owner, tags, links } = inputs;
  const type = inputs.type || 'service';
  const draft = {
    kind: parseShoehornType(type),
    namespace: namespace || DEFAULT_NAMESPACE,
    name: service_id || name,
    title: service_id && name && name !== service_id ? name : undefined,
    type,
    description: description || undefined,
    lifecycle: lifecycle?.toLowerCase() || undefined,
    tier: tier?.toLowerCase() || undefined,
    owner_ref: owner || undefined,
    tags,
    links: links?.map(({ name: label, title, url, icon }) => ({ title: title ?? label ?? url, url, icon })),
  };
  return requireValid(EntityDraft, compact(draft));
}

async function register(inputs: Registration, { ctx, addResource }: ActionCall, dryRun: boolean) {
  const draft = toDraft(inputs);
  const [applied] = await applyDrafts(ctx, [draft], { dryRun });
  const [ref, url] = [formatReference(draft), new URL(toEntityPath(draft), ctx.config.public_url).href];
  if (!dryRun) addResource({ type: 'entity', name: ref, url });
  return { output: { id: applied?.id, service_id: draft.name, ref, url, action: applied?.action } };
}

export const registerEntityAction = defineAction({
  id: 'catalog.entity.register',
  inputs: ACTION_INPUTS['catalog.entity.register'],
  preflight: {
    needs: ['service_id', 'name', 'namespace', 'type', 'lifecycle', 'tier', 'owner'],
    async check(inputs, ctx) {
      const draft = toDraft(inputs);
      const existing = (await loadCatalog(ctx)).byKey(toEntityKey(draft))?.entity;
      // Assume that the inputs not known yet change nothing, since no change needs no permission.
      const { description, tags, links } = existing ?? {};
      const asItIs = compact({ description: description ?? undefined, tags, links });
      await applyDrafts(ctx, [{ ...asItIs, ...draft }], { dryRun: true });
      return {};
    },
  },
  preview: (inputs, call) => register(inputs, call, true),
  run: (inputs, call) => register(inputs, call, false),
});

/** By its id, its name, or any way of writing an owner. */
export function findTeam(catalog: Catalog, id: string): Entity | undefined {
  const { entity } = catalog.byId(id) ?? catalog.resolve(formatReference(parseOwner(id))) ?? {};
  return entity?.kind === 'group' ? entity : undefined;
}

const toListedEntity = (entity: Entity) => ({
  ...toEntitySummary({ entity }),
  slug: entity.name,
  description: entity.description,
  tags: entity.tags,
});

async function query(
  { operation, id, filters = {} }: Static<typeof ADAPTER_INPUTS.catalog>,
  { ctx }: ActionCall,
) {
  const catalog = await loadCatalog(ctx);
  if (operation === 'get_team' || operation === 'get_entity') {
    if (id === undefined) throw new StepError(`${operation} needs an id`);
    const entity =
      operation === 'get_team' ? findTeam(catalog, id) : (catalog.byId(id) ?? catalog.resolve(id))?.entity;
    const found = entity ? { ...entity, slug: entity.name } : null;
    return { output: { [operation === 'get_team' ? 'team' : 'entity']: found, found: found !== null } };
  }
  const wanted = operation === 'list_teams' ? { ...filters, kind: 'group' } : filters;
  const rows = catalog.rows().filter(({ entity }) => matchesFilters(entity, wanted));
  const limit = Math.min(filters.limit ?? DEFAULT_LIMIT, forgeLimits.listedEntities);
  const listed = rows.slice(0, limit).map(({ entity }) => toListedEntity(entity));
  return { output: { [operation === 'list_teams' ? 'teams' : 'entities']: listed, total: rows.length } };
}

export const catalogAction = defineAction({
  id: 'catalog',
  inputs: ADAPTER_INPUTS.catalog,
  preview: query,
  run: query,
});
