import {
  keepPreviousData,
  QueryClient,
  useMutation,
  useQuery,
  type UseQueryOptions,
} from '@tanstack/react-query';
import { showToast } from '../ui/toast.tsx';
import { api, fetchJson, getStatus } from './api.ts';
import type { ApiAnswer, ApiData, ApiParameters, ApiPath } from './api-types.ts';

const isTransient = (error: unknown) => [0, 502, 504].includes(getStatus(error) ?? -1);

export const queryClient = new QueryClient({
  defaultOptions: {
    // Offline, a request fails with a message instead of waiting behind a spinner.
    queries: {
      staleTime: 5000,
      networkMode: 'always',
      retry: (count, error) => count < 1 && isTransient(error),
    },
    mutations: { networkMode: 'always' },
  },
});

/** Fetches again whatever is shown from these API paths, or from paths that begin with them. */
export const refresh = (...prefixes: string[]) =>
  queryClient.invalidateQueries({
    predicate: ({ queryKey: [path] }) =>
      typeof path === 'string' && prefixes.some((prefix) => path.startsWith(prefix)),
  });

type Options<T> = Omit<UseQueryOptions<T>, 'queryKey' | 'queryFn'>;

/** The `data` of a GET. */
export const useData = <Path extends string>(
  path: ApiPath<'GET', Path>,
  query?: ApiParameters<Path>,
  options?: Options<ApiData<Path>>,
) =>
  useQuery<ApiData<Path>>({
    queryKey: [path, query, 'data'],
    queryFn: async ({ signal }) =>
      (await fetchJson<{ data: ApiData<Path> }>('GET', path, { query, signal })).data,
    ...options,
  });

/** One page of a list. The rows in view stay until the next ones have arrived. */
export const usePage = <Path extends string>(
  path: ApiPath<'GET', Path>,
  query?: ApiParameters<Path>,
  options?: Options<ApiAnswer<'GET', Path>>,
) =>
  useQuery<ApiAnswer<'GET', Path>>({
    queryKey: [path, query, 'page'],
    queryFn: ({ signal }) => api.get(path, query, { signal }),
    placeholderData: keepPreviousData,
    ...options,
  });

interface ActionOptions<Input, Result> {
  /** API paths whose answers the action changes. */
  refreshes?: string[];
  /** The toast on success. */
  done?: string;
  /** The caller shows the error, beside its form; otherwise it is a toast. */
  inlineError?: boolean;
  onSuccess?: (result: Result, input: Input) => void;
}

/** A write to the API. */
export const useAction = <Input = void, Result = unknown>(
  run: (input: Input) => Promise<Result>,
  { refreshes = [], done, inlineError, onSuccess }: ActionOptions<Input, Result> = {},
) =>
  useMutation({
    mutationFn: (input: Input) => run(input),
    onSuccess: (result, input) => {
      void refresh(...refreshes);
      if (done) showToast(done);
      onSuccess?.(result, input);
    },
    onError: (error) => {
      if (!inlineError) showToast(error.message, 'danger');
    },
  });
