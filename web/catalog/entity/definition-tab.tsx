import type { EntityProvenance } from '../../../schemas/catalog-api.ts';
import type { EntityProps } from '../../app/feature.ts';
import { useData } from '../../app/queries.ts';
import { Code } from '../../ui/code.tsx';
import { Columns, Toolbar } from '../../ui/page.tsx';
import { Segmented } from '../../ui/segmented.tsx';
import { Empty, QueryView } from '../../ui/states.tsx';
import { useFilters } from '../../ui/use-filters.ts';
import { Sources, SourceSummary } from './sources.tsx';

const VIEWS = [
  { value: 'resolved', label: 'Resolved' },
  { value: 'raw', label: 'Raw file' },
];

const SOURCE_COLUMN = 40;
const alignSources = (yaml: string) =>
  yaml.replace(/^.*(?= # source: )/gm, (field) => field.padEnd(SOURCE_COLUMN));

function RawFiles({ sources }: Pick<EntityProvenance, 'sources'>) {
  const files = sources.flatMap(({ raw, ...source }) => (raw ? [{ raw, source }] : []));
  if (files.length === 0) {
    return (
      <Empty title="There is no file to show">
        No manifest is stored for this entity. The resolved view has all that is known.
      </Empty>
    );
  }
  return files.map(({ raw, source }) => (
    <div key={source.id} className="space-y-2">
      {sources.length > 1 && <SourceSummary source={source} />}
      <Code code={raw} language="yaml" lineNumbers />
    </div>
  ));
}

export function DefinitionTab({ entity }: EntityProps) {
  const filters = useFilters();
  const view = filters.get('view') === 'raw' ? 'raw' : 'resolved';
  const provenance = useData(`catalog/entities/${entity.id}/provenance`);
  return (
    <>
      <Toolbar>
        <Segmented
          label="View"
          options={VIEWS}
          value={view}
          onChange={(next) => filters.set({ view: next })}
        />
        <span className="px-1 text-faint">
          {view === 'raw' ? 'As it was written.' : 'All sources merged, with the source of each field.'}
        </span>
      </Toolbar>
      <QueryView query={provenance}>
        {({ yaml, sources }) => (
          <Columns side={<Sources sources={sources} />}>
            {view === 'raw' ? (
              <RawFiles sources={sources} />
            ) : (
              <Code code={alignSources(yaml)} language="yaml" />
            )}
          </Columns>
        )}
      </QueryView>
    </>
  );
}
