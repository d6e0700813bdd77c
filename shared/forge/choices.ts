import type { Page } from '../../schemas/common.ts';
import type { Entity } from '../../schemas/entity.ts';
import type { ChoiceQuery, PickerChoice } from '../../schemas/forge-api.ts';
import type { PickerSource } from '../../schemas/mold.ts';
import { loadCatalog } from '../catalog/entity-index.ts';
import { foldCase, parseOwner, toOwnerKey } from '../core/reference.ts';
import { getValueAt, isList } from '../core/values.ts';
import { loadRoster } from '../people/roster.ts';
import { can } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { toPage } from '../platform/paging.ts';

type Filters = Partial<Record<'kind' | 'type' | 'lifecycle' | 'owner' | 'tag', string>>;

/** An empty filter matches everything. `type` also matches the kind, which other formats call a type. */
export function matchesFilters(entity: Entity, { kind, type, lifecycle, owner, tag }: Filters): boolean {
  const isAmong = (wanted: string | undefined, values: (string | null)[]) =>
    !wanted || values.some((value) => value !== null && foldCase(value) === foldCase(wanted));
  return (
    isAmong(kind, [entity.kind]) &&
    isAmong(type, [entity.kind, entity.type]) &&
    isAmong(lifecycle, [entity.lifecycle]) &&
    isAmong(tag, entity.tags) &&
    isAmong(owner && toOwnerKey(owner), [entity.owner_ref && toOwnerKey(entity.owner_ref)])
  );
}

const toChoice = ({ name, title }: Entity): PickerChoice => ({ value: name, label: title ?? name });

function toPersonChoices(email: unknown, name: unknown): PickerChoice[] {
  const isAddress = typeof email === 'string' && email.includes('@');
  return isAddress ? [{ value: email, label: typeof name === 'string' ? name : email }] : [];
}

function listPeople({ kind, name, title, spec }: Entity): PickerChoice[] {
  if (kind === 'user')
    return toPersonChoices(getValueAt(spec, ['profile', 'email']) ?? spec.email ?? name, title);
  const members = kind === 'group' && isList(spec.members) ? spec.members : [];
  return members.flatMap((member) =>
    toPersonChoices(getValueAt(member, ['email']) ?? member, getValueAt(member, ['name'])),
  );
}

/** A team that owns something can be picked even if nobody has described it. */
function listTeams(entity: Entity): PickerChoice[] {
  if (entity.kind === 'group') return [toChoice(entity)];
  const owner = entity.owner_ref ? parseOwner(entity.owner_ref) : undefined;
  return owner?.kind === 'group' ? [{ value: owner.name, label: owner.name }] : [];
}

const CHOICES: Record<PickerSource, (entity: Entity) => PickerChoice[]> = {
  teams: listTeams,
  groups: listTeams,
  users: listPeople,
  entities: (entity) => [toChoice(entity)],
  repositories: ({ scm: { owner, repo } }) =>
    owner && repo ? [{ value: `${owner}/${repo}`, label: `${owner}/${repo}` }] : [],
};

/** What a catalog-backed field of a form offers. */
export async function listChoices(ctx: Context, query: ChoiceQuery): Promise<Page<PickerChoice>> {
  const wanted = foldCase(query.q ?? '');
  const byValue = new Map<string, PickerChoice>();
  const entities = (await loadCatalog(ctx)).rows().filter(({ entity }) => matchesFilters(entity, query));
  const colleagues =
    query.source === 'users' && can(ctx.actor, 'people:read') ? (await loadRoster(ctx)).colleagues : [];
  for (const choice of [
    ...entities.flatMap(({ entity }) => CHOICES[query.source](entity)),
    ...colleagues.flatMap(({ email, name }) => toPersonChoices(email, name)),
  ]) {
    const key = foldCase(choice.value);
    if (!byValue.has(key) || choice.label !== choice.value) byValue.set(key, choice);
  }
  const found = [...byValue].filter(
    ([key, { label }]) => key.includes(wanted) || foldCase(label).includes(wanted),
  );
  return toPage(
    found.sort(([a], [b]) => (a < b ? -1 : 1)).map(([, choice]) => choice),
    query,
  );
}
