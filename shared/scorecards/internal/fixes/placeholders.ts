import type { Entity } from '../../../../schemas/entity.ts';
import { parseOwner } from '../../../core/reference.ts';
import { parseRepositoryName } from '../../../core/repository.ts';
import { toSlug } from '../../../core/slug.ts';

/** Anything else in braces, such as a workflow's expression, is left as it is. */
const PLACEHOLDER = /\{\{\s*entity\.(\w+)\s*\}\}/g;

function toCodeOwner({ owner_ref }: Entity, repository: string): string | undefined {
  if (!owner_ref) return undefined;
  const { kind, name } = parseOwner(owner_ref);
  if (kind === 'user') return /^[\w.+@-]+$/.test(name) ? (name.includes('@') ? name : `@${name}`) : undefined;
  const team = /^[\w.-]+$/.test(name) ? name.toLowerCase() : toSlug(name);
  return team ? `@${parseRepositoryName(repository).owner}/${team}` : undefined;
}

/** Undefined where the file would be useless without the value. */
const VALUES = new Map<string, (entity: Entity, repository: string) => string | undefined>([
  ['name', ({ name }) => name],
  ['title', ({ title, name }) => title ?? name],
  ['description', ({ description }) => description ?? ''],
  ['owner', ({ owner_ref }) => (owner_ref ? parseOwner(owner_ref).name : undefined)],
  ['codeowner', toCodeOwner],
  ['repository', (_, repository) => repository],
]);

export const PLACEHOLDER_NAMES = [...VALUES.keys()];

export const listPlaceholders = (content: string): string[] =>
  [...content.matchAll(PLACEHOLDER)].map(([, name = '']) => name);

/** Undefined if the entity lacks something that `content` needs. */
export function fillPlaceholders(content: string, entity: Entity, repository: string): string | undefined {
  const getValue = (name: string) => VALUES.get(name)?.(entity, repository);
  if (listPlaceholders(content).some((name) => getValue(name) === undefined)) return undefined;
  return content.replace(PLACEHOLDER, (_, name: string) => getValue(name) ?? '');
}
