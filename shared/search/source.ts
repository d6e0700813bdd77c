import type { Permission } from '../../schemas/permissions.ts';
import type { HitType, SearchHit } from '../../schemas/search.ts';
import type { Context } from '../platform/context.ts';
import type { Replica } from '../platform/replica/log.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import { takeBest } from './matches.ts';
import { buildSnippet } from './snippet.ts';
import type { TextIndex } from './text-index.ts';

export interface SourceHits {
  total: number;
  /** The best, in order. A hit is only worked out if it makes the page. */
  top: { id: string; score: number; hit: () => SearchHit }[];
}

export interface SearchSource {
  type: HitType;
  permission: Permission;
  find(ctx: Context, query: string, count: number): Promise<SourceHits>;
}

declare module '../platform/feature.ts' {
  interface FeatureParts {
    searchSource: SearchSource;
  }
}

/** A hit, with the plain `text` that its snippet is cut from. */
export type HitContent = Omit<SearchHit, 'type' | 'snippet' | 'highlights'> & { text: string };

interface ReplicaSource<T> extends Pick<SearchSource, 'type' | 'permission'> {
  replica: Replica<T>;
  /** From `defineTextIndex`. */
  index: new () => TextIndex<T>;
  present: (value: T, id: string) => HitContent;
  /** For records that not every holder of the permission may see. */
  isVisible?: (ctx: Context, value: T) => boolean;
}

export function createReplicaSource<T>({
  type,
  permission,
  replica,
  index,
  present,
  isVisible,
}: ReplicaSource<T>): SearchSource {
  return {
    type,
    permission,
    async find(ctx, query, count) {
      const { all, words } = (await loadMirror(ctx, replica)).view(index).search(query, { nearNames: true });
      const visible = isVisible ? all.filter(({ value }) => isVisible(ctx, value)) : all;
      const top = takeBest(visible, count).map(({ id, score, value }) => ({
        id,
        score,
        hit() {
          const { name, title, url, context, text } = present(value, id);
          return { type, name, title, url, context, ...buildSnippet(text, words) };
        },
      }));
      return { total: visible.length, top };
    },
  };
}
