import { Rocket } from 'lucide-react';
import { useData, usePage } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { EntityPicker } from '../ui/entity-picker.tsx';
import { Select } from '../ui/form.tsx';
import { Toolbar } from '../ui/page.tsx';
import { Paged } from '../ui/paged.tsx';
import { Empty } from '../ui/states.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { DeploymentTable } from './deployment-table.tsx';
import { STATUS_TONES, toOptions } from './marks.tsx';
import { RecordDeployment } from './record-deployment.tsx';
import { Section } from './section.tsx';

export function DeploymentsPage() {
  const filters = useFilters();
  const wanted = {
    component: filters.get('component'),
    environment: filters.get('environment'),
    status: filters.get('status'),
  };
  const deployments = usePage('deployments', { ...wanted, offset: filters.offset, limit: 50 });
  const environments = useData('environments').data?.map(({ name }) => name) ?? [];
  const isFiltered = Object.values(wanted).some(Boolean);
  const bindFilter = (name: keyof typeof wanted) => ({
    value: wanted[name],
    onChange: (value: string) => filters.set({ [name]: value }),
  });
  const empty = isFiltered ? (
    <Empty title="No deployment matches">Clear the filters to see them all.</Empty>
  ) : (
    <Empty icon={Rocket} title="No deployments yet">
      Run <code>portico deployment record</code> in a pipeline. A cluster that reports a new image adds one
      too.
    </Empty>
  );
  return (
    <Section tab="deployments" actions={<RecordDeployment />}>
      <Toolbar>
        <div className="w-full sm:w-60">
          <EntityPicker label="Component" placeholder="Any component" {...bindFilter('component')} />
        </div>
        <Select
          aria-label="Environment"
          placeholder="Any environment"
          options={environments}
          {...bindFilter('environment')}
        />
        <Select
          aria-label="Status"
          placeholder="Any status"
          options={toOptions(STATUS_TONES)}
          {...bindFilter('status')}
        />
        {isFiltered && (
          <Button variant="ghost" onClick={() => filters.set({ component: '', environment: '', status: '' })}>
            Clear
          </Button>
        )}
      </Toolbar>
      <Paged query={deployments} empty={empty}>
        {(rows) => <DeploymentTable rows={rows} />}
      </Paged>
    </Section>
  );
}
