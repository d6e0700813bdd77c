import type { DraftOrigin } from '../../../schemas/entity.ts';
import { KIND_GROUPS, type Kind } from '../../../schemas/vocabulary.ts';
import type { EntityRow } from '../rows.ts';

const SOFTWARE: readonly Kind[] = ['service', 'website', 'library', 'component'];
const RESOURCES: readonly Kind[] = [
  'resource',
  ...KIND_GROUPS.infra,
  ...KIND_GROUPS.data,
  ...KIND_GROUPS.security,
];

/** The kinds that a reference's word may stand for. Software changes kind with its type, so those four are alike. */
const MEANINGS = new Map<string, readonly Kind[]>([
  ...SOFTWARE.map((kind) => [kind, SOFTWARE] as const),
  ['frontend', SOFTWARE],
  ['resource', RESOURCES],
  ['infrastructure', RESOURCES],
  ['topic', ['queue']],
  ['team', ['group']],
]);

/** Words that never name a piece of software, whatever it is called. */
const NOT_SOFTWARE = new Set(['group', 'team', 'user', 'channel', 'link', 'oncall']);

/** Which of the entities that share a reference's namespace and name it means. `from` is the entity that refers. */
export function chooseTarget(
  kind: string | undefined,
  namesakes: readonly EntityRow[],
  from?: { entity: { id: string }; origin?: DraftOrigin },
): EntityRow | undefined {
  const exact = namesakes.find(({ entity }) => entity.kind === kind);
  if (exact) return exact;
  // An inexact match is never the referrer itself: `database:orders` in the service `orders` is another entity.
  const others = namesakes.filter(({ entity }) => entity.id !== from?.entity.id);
  const findSoftware = () => others.find(({ entity }) => !NOT_SOFTWARE.has(entity.kind));
  if (kind === undefined) return findSoftware() ?? others[0];
  const idsAreUnique = from?.origin?.format === 'shoehorn' && !NOT_SOFTWARE.has(kind);
  return (
    others.find(({ origin }) => origin?.kind?.toLowerCase() === kind) ??
    others.find(({ entity }) => MEANINGS.get(kind)?.includes(entity.kind)) ??
    others.find(({ entity }) => entity.type?.toLowerCase() === kind) ??
    (idsAreUnique ? findSoftware() : undefined)
  );
}
