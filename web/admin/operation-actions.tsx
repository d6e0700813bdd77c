import { RefreshCw } from 'lucide-react';
import { api } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { ConfirmButton } from '../ui/confirm.tsx';
import { showToast } from '../ui/toast.tsx';

const refreshes = ['admin/'];

export function CrawlButton({ size }: { size?: 'sm' }) {
  const crawl = useAction(() => api.post('admin/crawl', {}), { refreshes, done: 'Crawl started' });
  return (
    <Button
      variant="primary"
      size={size}
      icon={RefreshCw}
      busy={crawl.isPending}
      onClick={() => crawl.mutate()}
    >
      Crawl now
    </Button>
  );
}

/** Recrawls the named repositories, or all of them. */
async function recrawl(repositories?: string[]) {
  showToast((await api.post('admin/recrawl', { repositories })).message);
}

export const useRecrawl = () => useAction(recrawl, { refreshes });

export function RecrawlAllButton() {
  return (
    <ConfirmButton
      button={<Button>Recrawl all</Button>}
      title="Fetch everything from GitHub again?"
      description="It takes about three of GitHub’s requests for each repository. An ordinary crawl already picks up whatever has changed."
      confirmLabel="Recrawl"
      run={() => recrawl()}
      refreshes={refreshes}
    />
  );
}

export function BackfillButton() {
  const backfill = useAction(() => api.post('admin/backfill', {}), { refreshes, done: 'Backfill started' });
  return (
    <Button
      title="Rebuilds lists and search from stored data, without GitHub"
      busy={backfill.isPending}
      onClick={() => backfill.mutate()}
    >
      Rebuild indexes
    </Button>
  );
}
