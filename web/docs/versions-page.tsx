import { History, Undo2 } from 'lucide-react';
import type { Doc, DocVersion } from '../../schemas/docs.ts';
import { api, toQueryString } from '../app/api.ts';
import { useGo, useParam } from '../app/navigation.ts';
import { useAction, useData, usePage } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { Diff } from '../ui/diff.tsx';
import { Link } from '../ui/link.tsx';
import { Page, Toolbar } from '../ui/page.tsx';
import { Pager } from '../ui/pager.tsx';
import { Segmented } from '../ui/segmented.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { Markdown } from './markdown.tsx';
import { getCrumbs, WithDoc } from './with-doc.tsx';

const VIEWS = [
  { value: 'changes', label: 'Changes' },
  { value: 'page', label: 'Page' },
];

const useVersion = (doc: Doc, version: number) =>
  useData(`docs/${doc.id}/versions/${version}`, undefined, { enabled: version > 0 });

const toDiffText = ({ title, content }: DocVersion) => `${title}\n\n${content.trimEnd()}\n`;

function Changes({ doc, version }: { doc: Doc; version: DocVersion }) {
  const before = useVersion(doc, version.version - 1);
  const after = toDiffText(version);
  if (version.version === 1) return <Diff before="" after={after} />;
  return (
    <QueryView query={before}>{(earlier) => <Diff before={toDiffText(earlier)} after={after} />}</QueryView>
  );
}

function Version({ doc, number }: { doc: Doc; number: number }) {
  const filters = useFilters();
  const go = useGo();
  const view = filters.get('view') === 'page' ? 'page' : 'changes';
  const restore = useAction(() => api.post(`docs/${doc.id}/versions/${number}/restore`, {}), {
    refreshes: ['docs', 'search'],
    done: `Version ${number} restored`,
    onSuccess: () => go(doc.url),
  });
  return (
    <div className="min-w-0 flex-1">
      <Toolbar>
        <Segmented
          label="View"
          options={VIEWS}
          value={view}
          onChange={(next) => filters.set({ view: next, offset: filters.offset })}
        />
        {doc.can_edit && number !== doc.version && (
          <Button icon={Undo2} className="ml-auto" busy={restore.isPending} onClick={() => restore.mutate()}>
            Restore this version
          </Button>
        )}
      </Toolbar>
      <QueryView query={useVersion(doc, number)}>
        {(version) =>
          view === 'page' ? <Markdown rendered={version} /> : <Changes doc={doc} version={version} />
        }
      </QueryView>
    </div>
  );
}

function Versions({ doc }: { doc: Doc }) {
  const { get, offset, setOffset } = useFilters();
  const versions = usePage(`docs/${doc.id}/versions`, { offset });
  const chosen = Math.max(1, Number.parseInt(get('version')) || (doc.version ?? 1));
  const none = (
    <Empty icon={History} title="Its history is in Git">
      This doc comes from {doc.repository}.
    </Empty>
  );
  return (
    <QueryView query={versions} empty={none}>
      {({ data, pagination }) => (
        <div className="flex flex-col gap-x-8 gap-y-5 lg:flex-row lg:items-start">
          <nav aria-label="Versions" className="shrink-0 lg:w-60">
            {data.map(({ version, created_by, created_at }) => (
              <Link
                key={version}
                to={`${doc.url}/versions${toQueryString({ version, view: get('view'), offset: offset || undefined })}`}
                aria-current={version === chosen ? 'true' : undefined}
                className="block rounded-md px-2.5 py-1.5 hover:bg-subtle aria-[current]:bg-hover"
              >
                <span className="font-medium">Version {version}</span>
                <span className="block truncate text-xs text-muted">
                  {created_by} · <RelativeTime at={created_at} />
                </span>
              </Link>
            ))}
            <Pager pagination={pagination} onChange={setOffset} />
          </nav>
          <Version doc={doc} number={chosen} />
        </div>
      )}
    </QueryView>
  );
}

export function VersionsPage() {
  return (
    <WithDoc id={useParam('id')}>
      {(doc) => (
        <Page title="Versions" crumbs={[...getCrumbs(doc), { label: doc.title, to: doc.url }]}>
          <Versions doc={doc} />
        </Page>
      )}
    </WithDoc>
  );
}
