import { useQueries } from '@tanstack/react-query';
import type { Feature, UiContributions } from './feature.ts';
import { hasPermission, useMe } from './session.ts';

const featuresByFile = import.meta.glob<Feature>(['../*/feature.{ts,tsx}', '!./feature.ts'], {
  eager: true,
  import: 'feature',
});
export const features = Object.values(featuresByFile);

const loaders = Object.entries(featuresByFile).flatMap(([file, { load }]) => (load ? [{ file, load }] : []));

/** What features contribute at run time. One that fails to load does not affect the others. */
export function useLoadedContributions() {
  const me = useMe();
  const results = useQueries({
    queries: loaders.map(({ file, load }) => ({
      queryKey: ['contributions', file],
      queryFn: () => load(me),
      staleTime: Infinity,
      structuralSharing: false,
    })),
  });
  return {
    loaded: results.flatMap((result) => result.data ?? []),
    isPending: results.some((result) => result.isPending),
  };
}

type Item<Slot extends keyof UiContributions> = NonNullable<UiContributions[Slot]>[number];
const getOrder = (item: Item<keyof UiContributions>) => ('order' in item ? item.order : 0);

/** Everything in a slot that this person may see, in order. */
export function useContributions<Slot extends Exclude<keyof UiContributions, 'routes'>>(
  slot: Slot,
): Item<Slot>[] {
  const me = useMe();
  const { loaded } = useLoadedContributions();
  return [...features, ...loaded]
    .flatMap((each: UiContributions): Item<Slot>[] => each[slot] ?? [])
    .filter((item) => hasPermission(me, item.permission))
    .sort((a, b) => getOrder(a) - getOrder(b));
}
