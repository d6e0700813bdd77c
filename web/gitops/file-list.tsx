import { FileText } from 'lucide-react';
import type { GitOpsFile } from '../../schemas/gitops.ts';
import { Status } from '../ui/badge.tsx';
import { Card, Row, Rows } from '../ui/card.tsx';
import { ExternalLink } from '../ui/link.tsx';
import { Pager } from '../ui/pager.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { GITOPS_PATH, useUnwrapped } from './use-gitops.ts';

const PAGE_SIZE = 50;

function FileRow({ file: { path, error }, branchUrl }: { file: GitOpsFile; branchUrl: string }) {
  return (
    <Row>
      <div className="min-w-0 flex-1 wrap-anywhere">
        <ExternalLink href={`${branchUrl}/${path.split('/').map(encodeURIComponent).join('/')}`}>
          {path}
        </ExternalLink>
        {error && <p className="text-danger">{error}</p>}
      </div>
      <Status tone={error ? 'danger' : 'success'}>{error ? 'Not applied' : 'Synced'}</Status>
    </Row>
  );
}

/** Files that could not be applied come first. */
export function FileList({ branchUrl, version }: { branchUrl: string; version: unknown }) {
  const filters = useFilters();
  const files = useUnwrapped(`${GITOPS_PATH}/files`, version);
  const { offset } = filters;
  const search = filters.get('q') ?? '';
  const empty = (
    <Empty icon={FileText} title="No entity files yet">
      A full sync writes one for each entity in the catalog.
    </Empty>
  );
  return (
    <QueryView query={files} empty={empty} isEmpty={({ length }) => length === 0}>
      {(all) => {
        const matching = all
          .filter(({ path }) => path.toLowerCase().includes(search.toLowerCase()))
          .sort((a, b) => Number(!a.error) - Number(!b.error));
        return (
          <div className="space-y-3">
            <SearchInput label="Filter by path" value={search} onChange={(q) => filters.set({ q })} />
            <Card title="Entity files" count={matching.length} flush>
              <Rows>
                {matching.length === 0 && <Row className="text-muted">No path matches.</Row>}
                {matching.slice(offset, offset + PAGE_SIZE).map((file) => (
                  <FileRow key={file.path} file={file} branchUrl={branchUrl} />
                ))}
              </Rows>
            </Card>
            <Pager
              pagination={{ offset, limit: PAGE_SIZE, total: matching.length }}
              onChange={filters.setOffset}
            />
          </div>
        );
      }}
    </QueryView>
  );
}
