import type { Page } from '../../schemas/common.ts';
import type { Entity } from '../../schemas/entity.ts';
import type { Choice, ChoiceQuery } from '../../schemas/forge-api.ts';
import type { PickerSource } from '../../schemas/mold.ts';
import { catalogOf } from '../catalog/entity-index.ts';
import { fold, ownerKey, parseOwner } from '../core/reference.ts';
import { isList, valueAt } from '../core/values.ts';
import { rosterOf } from '../people/roster.ts';
import { can } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { pageOf } from '../platform/paging.ts';

type Filters = Partial<Record<'kind' | 'type' | 'lifecycle' | 'owner' | 'tag', string>>;

/** An empty filter lets all through. Other formats say `type` for what is a kind here, so it matches either. */
export function matchesFilters(entity: Entity, { kind, type, lifecycle, owner, tag }: Filters): boolean {
  const isAmong = (wanted: string | undefined, values: (string | null)[]) =>
    !wanted || values.some((value) => value !== null && fold(value) === fold(wanted));
  return (
    isAmong(kind, [entity.kind]) &&
    isAmong(type, [entity.kind, entity.type]) &&
    isAmong(lifecycle, [entity.lifecycle]) &&
    isAmong(tag, entity.tags) &&
    isAmong(owner && ownerKey(owner), [entity.owner_ref && ownerKey(entity.owner_ref)])
  );
}

const named = ({ name, title }: Entity): Choice => ({ value: name, label: title ?? name });

function person(email: unknown, name: unknown): Choice[] {
  const isAddress = typeof email === 'string' && email.includes('@');
  return isAddress ? [{ value: email, label: typeof name === 'string' ? name : email }] : [];
}

function peopleOf({ kind, name, title, spec }: Entity): Choice[] {
  if (kind === 'user') return person(valueAt(spec, ['profile', 'email']) ?? spec.email ?? name, title);
  const members = kind === 'group' && isList(spec.members) ? spec.members : [];
  return members.flatMap((member) => person(valueAt(member, ['email']) ?? member, valueAt(member, ['name'])));
}

/** A team that owns something can be picked even if nobody has described it. */
function teamsOf(entity: Entity): Choice[] {
  if (entity.kind === 'group') return [named(entity)];
  const owner = entity.owner_ref ? parseOwner(entity.owner_ref) : undefined;
  return owner?.kind === 'group' ? [{ value: owner.name, label: owner.name }] : [];
}

const CHOICES: Record<PickerSource, (entity: Entity) => Choice[]> = {
  teams: teamsOf,
  groups: teamsOf,
  users: peopleOf,
  entities: (entity) => [named(entity)],
  repositories: ({ scm: { owner, repo } }) =>
    owner && repo ? [{ value: `${owner}/${repo}`, label: `${owner}/${repo}` }] : [],
};

/** What a catalog-backed field of a form offers. */
export async function listChoices(ctx: Context, query: ChoiceQuery): Promise<Page<Choice>> {
  const wanted = fold(query.q ?? '');
  const byValue = new Map<string, Choice>();
  const entities = (await catalogOf(ctx)).rows().filter(({ entity }) => matchesFilters(entity, query));
  const colleagues =
    query.source === 'users' && can(ctx.actor, 'people:read') ? (await rosterOf(ctx)).colleagues : [];
  for (const choice of [
    ...entities.flatMap(({ entity }) => CHOICES[query.source](entity)),
    ...colleagues.flatMap(({ email, name }) => person(email, name)),
  ]) {
    const key = fold(choice.value);
    if (!byValue.has(key) || choice.label !== choice.value) byValue.set(key, choice);
  }
  const found = [...byValue].filter(
    ([key, { label }]) => key.includes(wanted) || fold(label).includes(wanted),
  );
  return pageOf(
    found.sort(([a], [b]) => (a < b ? -1 : 1)).map(([, choice]) => choice),
    query,
  );
}
