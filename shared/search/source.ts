import type { Permission } from '../../schemas/permissions.ts';
import type { HitType, SearchHit } from '../../schemas/search.ts';
import type { Context } from '../platform/context.ts';
import type { Replica } from '../platform/replica/log.ts';
import { mirrorOf } from '../platform/replica/mirror.ts';
import { best } from './matches.ts';
import { snippetOf } from './snippet.ts';
import type { TextIndex } from './text-index.ts';

export interface Found {
  total: number;
  /** The best, in order. A hit is only worked out if it makes the page. */
  top: { id: string; score: number; hit: () => SearchHit }[];
}

export interface SearchSource {
  type: HitType;
  permission: Permission;
  find(ctx: Context, query: string, count: number): Promise<Found>;
}

declare module '../platform/feature.ts' {
  interface FeatureParts {
    searchSource: SearchSource;
  }
}

/** A hit, with the plain `text` that its snippet is cut from. */
export type Presented = Omit<SearchHit, 'type' | 'snippet' | 'highlights'> & { text: string };

interface ReplicaSource<T> extends Pick<SearchSource, 'type' | 'permission'> {
  replica: Replica<T>;
  /** From `textIndexOf`. */
  index: new () => TextIndex<T>;
  present: (value: T, id: string) => Presented;
  /** For records that not every holder of the permission may see. */
  isVisible?: (ctx: Context, value: T) => boolean;
}

export function replicaSource<T>({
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
      const { all, words } = (await mirrorOf(ctx, replica)).view(index).search(query, { nearNames: true });
      const visible = isVisible ? all.filter(({ value }) => isVisible(ctx, value)) : all;
      const top = best(visible, count).map(({ id, score, value }) => ({
        id,
        score,
        hit() {
          const { name, title, url, context, text } = present(value, id);
          return { type, name, title, url, context, ...snippetOf(text, words) };
        },
      }));
      return { total: visible.length, top };
    },
  };
}
