import type { ComponentType, ReactNode } from 'react';
import type { Caller, PluginConfig } from './common.ts';

export interface ApiQuery<T> {
  data: T | undefined;
  error: Error | null;
  reload: () => void;
}

export interface ApiAction<Body> {
  send: (body: Body) => void;
  isPending: boolean;
}

export interface ApiActionOptions {
  method?: 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Shown for a moment on success. A failure shows its own message. */
  done?: string;
}

export interface TableProps<Row> {
  label: string;
  rows: Row[];
  columns: { header: string; cell: (row: Row) => ReactNode }[];
}

/** The hooks and components that the portal lends to a plugin, so that it looks like the rest. */
export interface UiKit {
  /**
   * The JSON of a GET. `incidents` is the plugin's own route; `/api/v1/…` is any other.
   * @example const incidents = useApi<Incident[]>('incidents');
   */
  useApi: <T>(path: string) => ApiQuery<T>;
  /**
   * A write. Afterwards, whatever is shown from the plugin's routes is fetched again.
   * @example const { send } = useApiAction<{ title: string }>('incidents', { done: 'Paged' });
   */
  useApiAction: <Body = void>(path: string, options?: ApiActionOptions) => ApiAction<Body>;
  /**
   * The tenant's settings, without the secret ones.
   * @example const { apiUrl } = useConfig<{ apiUrl: string }>();
   */
  useConfig: <Config = PluginConfig>() => Config;
  /** @example const mayEdit = useCaller().permissions.includes('entity:manage'); */
  useCaller: () => Caller;
  /**
   * The loading and failed states of a query, and then its data.
   * @example <Loaded query={incidents}>{(list) => list.length}</Loaded>
   */
  Loaded: <T>(props: { query: ApiQuery<T>; children: (data: T) => ReactNode }) => ReactNode;
  /** @example <Table label="Incidents" rows={list} columns={[{ header: 'Title', cell: (row) => row.title }]} /> */
  Table: <Row>(props: TableProps<Row>) => ReactNode;
  /** @example <Card title="On call">Imani</Card> */
  Card: ComponentType<{ title: string; actions?: ReactNode; children: ReactNode }>;
  /** @example <Facts><Fact label="On call">Imani</Fact></Facts> */
  Facts: ComponentType<{ children: ReactNode }>;
  Fact: ComponentType<{ label: string; children: ReactNode }>;
  /** Its children, one below the other. */
  Stack: ComponentType<{ children: ReactNode }>;
  /** @example <Empty title="No open incidents" /> */
  Empty: ComponentType<{ title: string; children?: ReactNode }>;
  /** @example <Badge tone="danger">Triggered</Badge> */
  Badge: ComponentType<{ tone?: 'neutral' | 'info' | 'success' | 'warning' | 'danger'; children: ReactNode }>;
  /** @example <Button onClick={() => page.send()} busy={page.isPending}>Page</Button> */
  Button: ComponentType<{ onClick: () => void; busy?: boolean; disabled?: boolean; children: ReactNode }>;
  /**
   * To a path of the portal, or an http(s) address.
   * @example <Link to="/catalog">All services</Link>
   */
  Link: ComponentType<{ to: string; children: ReactNode }>;
  /** @example <RelativeTime at={incident.created_at} /> */
  RelativeTime: ComponentType<{ at: string | number }>;
}
