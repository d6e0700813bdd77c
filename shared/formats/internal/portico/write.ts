import { isDeepStrictEqual } from 'node:util';
import type { DeclaredRelation, EntityDraft } from '../../../../schemas/entity.ts';
import { formatKind, PORTICO_VERSION } from '../../../../schemas/manifests/portico.ts';
import { DEFAULT_NAMESPACE } from '../../../../schemas/vocabulary.ts';
import { parseReference } from '../../../core/reference.ts';
import { compact, dropIfEmpty, isEmpty, omit, pick, type Mapping } from '../../../core/values.ts';
import { hasTemplateMark } from '../detect.ts';
import { findPlaceholders, PLACEHOLDER_KEYS } from '../placeholders.ts';
import { INTERPRETED_KEYS } from './read.ts';
import { toPorticoRelation } from './references.ts';

/** The shortest spelling that reads back as this very target, if any does. */
function shortenTarget({ type, target }: DeclaredRelation, namespace: string): string | undefined {
  const { kind, name } = parseReference(target);
  return [name, `${kind}:${name}`, target].find(
    (written) => written && toPorticoRelation(type, written, namespace).target === target,
  );
}

/** As `dependsOn: [...]` lists where those keep everything, the order included; else as one `relations` list. */
function toRelationFields(relations: DeclaredRelation[], namespace: string): Mapping {
  const items = relations.map((relation) => {
    const target = shortenTarget(relation, namespace);
    return target === undefined ? { ...relation, exact: true } : { ...relation, target };
  });
  const lists = new Map<string, string[]>();
  for (const { type, target } of items) lists.set(type, [...(lists.get(type) ?? []), target]);
  const listed = [...lists].flatMap(([type, targets]) => targets.map((target) => ({ type, target })));
  return items.length && isDeepStrictEqual(listed, compact(items))
    ? Object.fromEntries(lists)
    : { relations: items };
}

export function toPorticoDocument(draft: EntityDraft): Mapping {
  const {
    name,
    namespace,
    title,
    description,
    tags,
    labels,
    annotations,
    links,
    scm,
    spec: data = {},
  } = draft;
  const misread = Object.keys(data).filter(
    (key) =>
      INTERPRETED_KEYS.includes(key) || PLACEHOLDER_KEYS.includes(key) || findPlaceholders(data[key]).length,
  );
  const spec = compact({
    type: draft.type,
    lifecycle: draft.lifecycle,
    tier: draft.tier,
    ...(draft.relations && toRelationFields(draft.relations, namespace)),
    ...omit(data, misread),
  });
  return compact({
    apiVersion: PORTICO_VERSION,
    kind: formatKind(draft.kind),
    metadata: {
      name,
      namespace: namespace === DEFAULT_NAMESPACE ? undefined : namespace,
      title,
      description,
      owner: draft.owner_ref,
      tags,
      labels,
      annotations,
      links,
      scm,
    },
    spec: dropIfEmpty(spec),
    verbatim: draft.spec && (misread.length || isEmpty(data)) ? pick(data, misread) : undefined,
    origin: draft.origin,
    rendered: [name, namespace].some(hasTemplateMark) || undefined,
  });
}
