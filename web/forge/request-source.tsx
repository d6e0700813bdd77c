import type { RunSummary } from '../../schemas/forge-api.ts';
import { ExternalLink } from '../ui/link.tsx';

/** Links to the mold at the commit that the run was requested from, which is what an approver approves. */
export function RequestSource({ run: { mold_version, source } }: { run: RunSummary }) {
  if (!source) return <>Built into Portico</>;
  const [repositoryUrl] = source.url.split(`/${source.repository}/`);
  const path = source.path.split('/').map(encodeURIComponent).join('/');
  return (
    <ExternalLink href={`${repositoryUrl}/${source.repository}/blob/${source.commit}/${path}`}>
      {mold_version} from {source.repository}
    </ExternalLink>
  );
}
