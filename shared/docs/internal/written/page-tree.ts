import type { NavigationItem } from '../../../../schemas/docs.ts';
import type { MirrorView } from '../../../platform/replica/mirror.ts';
import { toDocPath, type DocRow, type WrittenDoc } from '../../record.ts';

type PagePosition = Pick<WrittenDoc, 'parent_id' | 'entity_id'>;

/** Siblings share this key: their parent's id, else their entity's, else the empty text. */
const getParentKey = ({ parent_id, entity_id }: PagePosition) => parent_id ?? entity_id ?? '';

const comparePages = (a: WrittenDoc, b: WrittenDoc) =>
  a.order - b.order || a.title.localeCompare(b.title) || a.id.localeCompare(b.id);

/** The pages written in the portal. */
export class PageTree implements MirrorView<DocRow> {
  private readonly byId = new Map<string, WrittenDoc>();
  private readonly byParent = new Map<string, Set<WrittenDoc>>();

  apply(id: string, doc: DocRow | undefined, previous: DocRow | undefined): void {
    if (previous?.source === 'portal') {
      this.byId.delete(id);
      const siblings = this.byParent.get(getParentKey(previous));
      if (siblings?.delete(previous) && siblings.size === 0) this.byParent.delete(getParentKey(previous));
    }
    if (doc?.source === 'portal') {
      this.byId.set(id, doc);
      this.byParent.set(
        getParentKey(doc),
        (this.byParent.get(getParentKey(doc)) ?? new Set<WrittenDoc>()).add(doc),
      );
    }
  }

  /** The pages at one place, in order. */
  listAt(place: PagePosition): WrittenDoc[] {
    return [...(this.byParent.get(getParentKey(place)) ?? [])].sort(comparePages);
  }

  listByEntity(entityId: string): WrittenDoc[] {
    return this.listAt({ parent_id: null, entity_id: entityId });
  }

  listTops(): WrittenDoc[] {
    return [...this.byId.values()].filter(({ parent_id }) => !parent_id);
  }

  getTop(doc: WrittenDoc): WrittenDoc {
    // Shards are read one by one, so for a moment two moves can look like a loop.
    const seen = new Set<string>();
    let top = doc;
    for (
      let next: WrittenDoc | undefined = doc;
      next && !seen.has(next.id);
      next = this.byId.get(next.parent_id ?? '')
    ) {
      seen.add(next.id);
      top = next;
    }
    return top;
  }

  /** A page and all below it. */
  buildNavigation(
    { id, title }: Pick<WrittenDoc, 'id' | 'title'>,
    above: readonly string[] = [],
  ): NavigationItem[] {
    if (above.includes(id)) return [];
    const below = this.listAt({ parent_id: id, entity_id: null }).flatMap((child) =>
      this.buildNavigation(child, [...above, id]),
    );
    return [{ id, title, depth: above.length, url: toDocPath(id), source: 'portal' }, ...below];
  }
}
