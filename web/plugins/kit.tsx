import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { ApiActionOptions, ApiQuery, TableProps, UiKit } from '../../sdk/ui-kit.ts';
import { fetchJson, fetchResponse } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import { useMe } from '../app/session.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { Card, Fact, Facts } from '../ui/card.tsx';
import { Link } from '../ui/link.tsx';
import { Empty, Failed, Loading } from '../ui/states.tsx';
import { DataTable } from '../ui/table.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useScope } from './scope.ts';

const API = '/api/v1/';

const toApiPath = (pluginId: string, path: string) =>
  path.startsWith(API) ? path.slice(API.length) : `plugins/${pluginId}/${path.replace(/^\//, '')}`;

function useApi<T>(given: string): ApiQuery<T> {
  const path = toApiPath(useScope().id, given);
  const { data, error, refetch } = useQuery({
    queryKey: [path, 'body'],
    queryFn: ({ signal }) => fetchJson<T>('GET', path, { signal }),
  });
  return { data, error, reload: () => void refetch() };
}

function useApiAction<Body>(path: string, { method = 'POST', done }: ApiActionOptions = {}) {
  const { id } = useScope();
  const { mutate, isPending } = useAction(
    (body: Body) => fetchResponse(method, toApiPath(id, path), { body }),
    {
      refreshes: [toApiPath(id, '')],
      done,
    },
  );
  return { send: (body: Body) => mutate(body), isPending };
}

function useConfig<Config>() {
  return useScope().config as Config;
}

function Loaded<T>({ query, children }: { query: ApiQuery<T>; children: (data: T) => ReactNode }) {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <Failed error={query.error} onRetry={query.reload} /> : <Loading />;
}

function Table<Row>(props: TableProps<Row>) {
  return <DataTable {...props} rowKey={(_row, index) => String(index)} />;
}

export const kit: UiKit = {
  useApi,
  useApiAction,
  useConfig,
  useCaller: useMe,
  Loaded,
  Table,
  Card,
  Facts,
  Fact,
  Empty,
  Badge,
  Button,
  RelativeTime,
  Stack: ({ children }) => <div className="space-y-5">{children}</div>,
  Link: (props) => <Link {...props} className="link" />,
};
