import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { api } from '../app/api.ts';
import type { ApiParameters, ApiPath } from '../app/api-types.ts';

export const GITOPS_PATH = 'plugins/gitops';

/** Status, history and files are not wrapped in `data`. They are fetched again whenever `version` changes. */
export const useUnwrapped = <Path extends string>(
  path: ApiPath<'GET', Path>,
  version: unknown,
  query?: ApiParameters<Path>,
  refetchInterval?: number,
) =>
  useQuery({
    queryKey: [path, query, version],
    queryFn: ({ signal }) => api.get(path, query, { signal }),
    placeholderData: keepPreviousData,
    refetchInterval,
  });
