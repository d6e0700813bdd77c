import type { RuntimeWorkload } from '../../schemas/kubernetes.ts';
import { formatReference } from '../../shared/core/reference.ts';
import { toQueryString } from '../app/api.ts';
import type { EntityProps } from '../app/feature.ts';
import { usePage } from '../app/queries.ts';
import { ButtonLink } from '../ui/button.tsx';
import { Card, CardLink, Row, Rows } from '../ui/card.tsx';
import { humanize } from '../ui/format.ts';
import { Link } from '../ui/link.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { DataTable, type TableColumn } from '../ui/table.tsx';
import { DeploymentTable } from './deployment-table.tsx';
import { NONE, PlaceHealth, toClusterPath, toWorkloadKey } from './marks.tsx';
import { RecordDeployment } from './record-deployment.tsx';
import { EntityFileNote, useRuntime } from './runtime-card.tsx';

const DEPLOYMENTS_SHOWN = 10;

const COLUMNS: TableColumn<RuntimeWorkload>[] = [
  {
    header: 'Environment',
    hideBelow: 'sm',
    className: 'font-medium',
    cell: ({ environment }) => environment ?? NONE,
  },
  {
    header: 'Place',
    className: 'whitespace-nowrap',
    cell: ({ cluster, namespace, kind, name }) => (
      <span title={`${kind} ${name}`}>
        <Link to={toClusterPath(cluster)} className="hover:text-accent">
          {cluster}
        </Link>
        <span className="text-faint max-md:hidden">
          {' '}
          / {namespace} / {name}
        </span>
      </span>
    ),
  },
  { header: 'Health', cell: (place) => <PlaceHealth place={place} /> },
  {
    header: 'Image',
    folds: true,
    className: 'max-w-72 truncate',
    cell: ({ image, images }) =>
      image ? (
        <code title={images.join('\n')} className="text-xs">
          {image.split('/').at(-1)}
        </code>
      ) : (
        NONE
      ),
  },
];

/** Each is shown only if some workload has a value for it. */
const OPTIONAL_COLUMNS = [
  ['Tier', ({ tier }) => tier && humanize(tier)],
  ['Lifecycle', ({ lifecycle }) => lifecycle && humanize(lifecycle)],
  ['Slack', ({ slack_channel }) => slack_channel],
] satisfies [string, (place: RuntimeWorkload) => string | null][];

function Places({ places }: { places: RuntimeWorkload[] }) {
  const extra = OPTIONAL_COLUMNS.filter(([, getValue]) => places.some(getValue)).map(
    ([header, getValue]): TableColumn<RuntimeWorkload> => ({
      header,
      hideBelow: 'md',
      className: 'whitespace-nowrap',
      cell: (place) => getValue(place) ?? NONE,
    }),
  );
  const files = new Map(
    places.flatMap(({ entity_file: file }) =>
      file ? [[`${file.reference} ${file.status}`, file] as const] : [],
    ),
  );
  return (
    <>
      <DataTable label="Workloads" columns={[...COLUMNS, ...extra]} rows={places} rowKey={toWorkloadKey} />
      {files.size > 0 && (
        <div className="border-t">
          <Rows>
            {[...files].map(([key, file]) => (
              <Row key={key}>
                <EntityFileNote file={file} />
              </Row>
            ))}
          </Rows>
        </div>
      )}
    </>
  );
}

export function RuntimeTab(props: EntityProps) {
  const { entity } = props;
  const runtime = useRuntime(props);
  const deployments = usePage(
    'deployments',
    { component: entity.id, limit: DEPLOYMENTS_SHOWN },
    { placeholderData: undefined },
  );
  const total = deployments.data?.pagination.total;
  const nowhere = (
    <Empty
      title="No cluster has reported it"
      action={<ButtonLink to="/environments/clusters">See the clusters</ButtonLink>}
    >
      A workload named {entity.name} appears here by itself.
    </Empty>
  );
  const actions = (
    <>
      {(total ?? 0) > DEPLOYMENTS_SHOWN && (
        <CardLink to={`/environments/deployments${toQueryString({ component: formatReference(entity) })}`} />
      )}
      <RecordDeployment component={entity.id} />
    </>
  );
  const never = (
    <Empty title="No deployments yet">
      Run <code>portico deployment record</code> in its pipeline.
    </Empty>
  );
  return (
    <div className="space-y-5">
      <Card title="Workloads" count={runtime.data?.places.length} flush>
        {runtime.isEnabled ? (
          <QueryView query={runtime} empty={nowhere} isEmpty={({ places }) => places.length === 0}>
            {({ places }) => <Places places={places} />}
          </QueryView>
        ) : (
          nowhere
        )}
      </Card>
      <Card title="Deployments" count={total} flush actions={actions}>
        <QueryView query={deployments} empty={never}>
          {({ data }) => <DeploymentTable rows={data} ofOneComponent />}
        </QueryView>
      </Card>
    </div>
  );
}
