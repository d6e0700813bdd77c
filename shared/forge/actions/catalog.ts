import type { Static } from '@sinclair/typebox';
import { EntityDraft, type Entity } from '../../../schemas/entity.ts';
import { ACTION_INPUTS, ADAPTER_INPUTS } from '../../../schemas/mold-actions.ts';
import { DEFAULT_NAMESPACE } from '../../../schemas/vocabulary.ts';
import { applyDrafts } from '../../catalog/apply.ts';
import { catalogOf, summaryOf, type Catalog } from '../../catalog/entity-index.ts';
import { entityPath, formatReference, keyOf, parseOwner } from '../../core/reference.ts';
import { compact } from '../../core/values.ts';
import { shoehornKindOf } from '../../formats/shoehorn/read.ts';
import { forgeLimits } from '../../platform/limits/forge.ts';
import { validated } from '../../platform/validation.ts';
import { matchesFilters } from '../choices.ts';
import { defineAction, StepFailure, type ActionCall } from './action.ts';

type Registration = Static<(typeof ACTION_INPUTS)['catalog.entity.register']>;

const DEFAULT_LIMIT = 100;

function draftOf(inputs: Registration): EntityDraft {
  const { service_id, name, namespace, description, lifecycle, tier, owner, tags, links } = inputs;
  const type = inputs.type || 'service';
  const draft = {
    kind: shoehornKindOf(type),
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
  return validated(EntityDraft, compact(draft));
}

async function register(inputs: Registration, { ctx, made }: ActionCall, dryRun: boolean) {
  const draft = draftOf(inputs);
  const [applied] = await applyDrafts(ctx, [draft], { dryRun });
  const [ref, url] = [formatReference(draft), new URL(entityPath(draft), ctx.config.public_url).href];
  if (!dryRun) made({ type: 'entity', name: ref, url });
  return { output: { id: applied?.id, service_id: draft.name, ref, url, action: applied?.action } };
}

export const registerEntity = defineAction({
  id: 'catalog.entity.register',
  inputs: ACTION_INPUTS['catalog.entity.register'],
  foresight: {
    needs: ['service_id', 'name', 'namespace', 'type', 'lifecycle', 'tier', 'owner'],
    async check(inputs, ctx) {
      const draft = draftOf(inputs);
      const existing = (await catalogOf(ctx)).byKey(keyOf(draft))?.entity;
      // Its other inputs may yet turn out to change nothing, which takes no permission.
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

const outline = (entity: Entity) => ({
  ...summaryOf({ entity }),
  slug: entity.name,
  description: entity.description,
  tags: entity.tags,
});

async function query(
  { operation, id, filters = {} }: Static<typeof ADAPTER_INPUTS.catalog>,
  { ctx }: ActionCall,
) {
  const catalog = await catalogOf(ctx);
  if (operation === 'get_team' || operation === 'get_entity') {
    if (id === undefined) throw new StepFailure(`${operation} needs an id`);
    const entity =
      operation === 'get_team' ? findTeam(catalog, id) : (catalog.byId(id) ?? catalog.resolve(id))?.entity;
    const found = entity ? { ...entity, slug: entity.name } : null;
    return { output: { [operation === 'get_team' ? 'team' : 'entity']: found, found: found !== null } };
  }
  const wanted = operation === 'list_teams' ? { ...filters, kind: 'group' } : filters;
  const rows = catalog.rows().filter(({ entity }) => matchesFilters(entity, wanted));
  const limit = Math.min(filters.limit ?? DEFAULT_LIMIT, forgeLimits.listedEntities);
  const listed = rows.slice(0, limit).map(({ entity }) => outline(entity));
  return { output: { [operation === 'list_teams' ? 'teams' : 'entities']: listed, total: rows.length } };
}

export const queryCatalog = defineAction({
  id: 'catalog',
  inputs: ADAPTER_INPUTS.catalog,
  preview: query,
  run: query,
});
